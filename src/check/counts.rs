//! The rules on how many: copies of each piece and hand, and sheets of each stock.

use super::fault::{Fault, Kind};
use crate::model::{Layout, Mirroring, Piece};

pub fn faults(layout: &Layout) -> Vec<Fault> {
    let job = layout.job();
    let mut hands = vec![[0_u32; 2]; job.pieces().len()];
    for placement in layout.sheets().iter().flat_map(|sheet| &sheet.placements) {
        hands[placement.piece][usize::from(placement.pose.mirrored)] += 1;
    }
    let of_piece = |piece: &Piece, kind| Fault { place: format!("piece `{}`", piece.name), kind };
    let mut faults = Vec::new();
    for (piece, &placed) in job.pieces().iter().zip(&hands) {
        faults.extend(excess(piece, placed, job.draft().fill).map(|kind| of_piece(piece, kind)));
    }
    for &(index, stated) in &layout.miscounted {
        let (piece, placed) = (&job.pieces()[index], hands[index].iter().sum());
        faults.push(of_piece(piece, Kind::Miscounted { placed, stated, wanted: piece.quantity }));
    }
    faults.extend(stock_faults(layout));
    faults
}

fn excess(piece: &Piece, [plain, mirrored]: [u32; 2], fill: bool) -> Option<Kind> {
    let over = |copies, placed, wanted| (placed > wanted).then_some(Kind::TooMany { copies, placed, wanted });
    match piece.mirroring {
        Mirroring::Copies(wanted) => {
            over("mirrored copies", mirrored, wanted).or(over("unmirrored copies", plain, piece.quantity - wanted))
        }
        _ if fill => None,
        _ => over("copies", plain + mirrored, piece.quantity),
    }
}

fn stock_faults(layout: &Layout) -> impl Iterator<Item = Fault> {
    let all = layout.job().material().stock();
    let mut used = vec![0; all.len().max(1)];
    layout.sheets().iter().for_each(|sheet| used[sheet.stock] += 1);
    all.iter().zip(used).filter_map(|(stock, used)| {
        let on_hand = stock.count.filter(|&count| used > count)?;
        Some(Fault { place: format!("stock `{}`", stock.id), kind: Kind::StockExceeded { used, on_hand } })
    })
}
