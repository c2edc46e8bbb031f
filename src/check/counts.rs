//! The rules on how many: copies of each piece and hand, whole sets, and sheets of each stock.

use super::fault::{Fault, FaultKind};
use crate::model::{Hands, Layout, Mirroring, Piece};

pub fn faults(layout: &Layout) -> Vec<Fault> {
    let (job, tally) = (layout.job(), layout.tally());
    let hands: Vec<Hands> = tally.iter().map(|(_, placed)| placed).collect();
    let of_piece = |piece: &Piece, kind| Fault { place: format!("piece `{}`", piece.name), kind };
    let mut faults = Vec::new();
    for ((piece, [plain, mirrored]), &placed) in tally.surplus().iter().zip(&hands) {
        let copies = plain + mirrored;
        let broken =
            if job.draft().whole_sets { FaultKind::OutsideSets { copies } } else { FaultKind::OddFill { copies } };
        let kind = excess(piece, placed, job.draft().fill).or((copies > 0).then_some(broken));
        faults.extend(kind.map(|kind| of_piece(piece, kind)));
    }
    for &(index, stated) in &layout.miscounted {
        let (piece, placed) = (&job.pieces()[index], hands[index].iter().sum());
        faults.push(of_piece(piece, FaultKind::Miscounted { placed, stated, wanted: piece.quantity }));
    }
    faults.extend(stock_faults(layout));
    faults
}

fn excess(piece: &Piece, [plain, mirrored]: Hands, fill: bool) -> Option<FaultKind> {
    let over = |copies, placed, wanted| (placed > wanted).then_some(FaultKind::TooMany { copies, placed, wanted });
    match piece.mirroring {
        Mirroring::Copies(wanted) => {
            let over = |copies, placed, wanted| over(copies, placed, wanted).filter(|_| !fill || wanted == 0);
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
        Some(Fault { place: format!("stock `{}`", stock.id), kind: FaultKind::StockExceeded { used, on_hand } })
    })
}
