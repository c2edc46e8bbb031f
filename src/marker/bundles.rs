//! Deals the copies of each piece out to the garments that they make.

use std::collections::{HashMap, HashSet};

use crate::model::{Mirroring, Piece, Tailoring, in_letters};

/// A piece for each garment that has copies of it. One that states its bundle stays as it is.
pub fn dealt(pieces: Vec<Piece>, beside: &[Piece]) -> Vec<Piece> {
    let taken: HashSet<String> =
        pieces.iter().chain(beside).filter_map(|piece| piece.tailoring.bundle.clone()).collect();
    let mut unused = (0..).map(in_letters).filter(|letter| !taken.contains(letter));
    let mut letters: HashMap<_, String> = HashMap::new();
    let mut dealt = Vec::new();
    for piece in pieces {
        let Tailoring { style, size, garments, bundle: None, .. } = &piece.tailoring else {
            dealt.push(piece);
            continue;
        };
        let garments = garments.unwrap_or(1).clamp(1, piece.quantity.max(1));
        for garment in 0..garments {
            let key = (style.clone(), size.clone(), garment);
            let letter = letters.entry(key).or_insert_with(|| unused.next().unwrap_or_default());
            let [plain, mirrored] =
                piece.wanted().map(|copies| copies / garments + u32::from(garment < copies % garments));
            let is_paired = matches!(piece.mirroring, Mirroring::Copies(_));
            dealt.push(Piece {
                id: format!("{} {letter}", piece.id),
                quantity: plain + mirrored,
                mirroring: if is_paired { Mirroring::Copies(mirrored) } else { piece.mirroring },
                tailoring: Tailoring { garments: None, bundle: Some(letter.clone()), ..piece.tailoring.clone() },
                ..piece.clone()
            });
        }
    }
    dealt
}
