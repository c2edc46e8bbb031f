//! Whether a layout is legal, judged on the true outlines and on every line that is written.
//!
//! It shares nothing with the rasters or the prepared shapes, so a mistake there shows here.

mod boundary;
mod cloth;
mod common_line;
mod counts;
mod cuts;
mod fault;
mod lines;
mod placing;
#[cfg(test)]
mod tests;

pub use fault::Fault;
pub use lines::has_stray_lines;

use crate::model::Layout;

/// Every rule that the layout breaks; none if it is legal. Unplaced pieces break no rule.
pub fn faults(layout: &Layout) -> Vec<Fault> {
    let mut faults = placing::faults(layout);
    faults.extend(lines::faults(layout));
    faults.extend(cuts::faults(layout));
    faults.extend(cloth::faults(layout));
    faults.extend(counts::faults(layout));
    faults
}
