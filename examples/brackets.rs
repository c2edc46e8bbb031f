//! Nests brackets and plates on sheets through the library: `cargo run --release --example brackets [FILE]...`
//!
//! It stops as soon as one sheet holds everything, and saves the layout to each file named.

use std::time::Duration;

use hornero::{Cancel, Job, Nester, Piece, Progress, Stock};

fn main() -> hornero::Result<()> {
    let bracket = [[0.0, 0.0], [120.0, 0.0], [120.0, 30.0], [30.0, 30.0], [30.0, 120.0], [0.0, 120.0]];
    let window = [[20.0, 20.0], [160.0, 20.0], [160.0, 100.0], [20.0, 100.0]];
    let job = Job::builder()
        .piece(Piece::polygon("bracket", bracket).quantity(14))
        .piece(Piece::rectangle("frame", 180.0, 120.0).hole(window).quantity(2))
        .piece(Piece::rectangle("plate", 60.0, 35.0).quantity(12))
        .stock(Stock::rectangle("plywood", 600.0, 400.0))
        .spacing(2.0)
        .rotations([0.0, 90.0, 180.0, 270.0])
        .build()?;

    let cancel = Cancel::default();
    let nester = Nester::new().time(Duration::from_secs(5)).cancel_with(cancel.clone());
    let layout = nester.nest_with_progress(&job, |progress| {
        if let Progress::Improved(best) = progress {
            println!("{} sheets, the last used to {:.1} mm", best.sheet_count(), best.length());
            if best.sheet_count() == 1 {
                cancel.cancel();
            }
        }
    })?;

    for placement in layout.placements() {
        let (piece, sheet, [x, y]) = (placement.piece(), placement.sheet() + 1, placement.offset());
        println!("{piece:8} sheet {sheet} at ({x:.1}, {y:.1}), turned {}°", placement.angle());
    }
    for missing in layout.unplaced() {
        println!("{} of {} unplaced: {}", missing.count(), missing.piece(), missing.reason());
    }
    for path in std::env::args_os().skip(1) {
        layout.save(path)?;
    }
    Ok(())
}
