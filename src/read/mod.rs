//! Files in, pieces and stock out. No other code knows an input format.

pub mod assemble;
pub mod drawing;
pub mod dxf;
pub mod garment;
mod jagua;
mod layout;
pub mod length;
mod options;
mod reading;
pub mod text;

use std::path::Path;

pub use layout::layout;
pub use options::{Input, Options, PhotoScale};
pub use reading::{Reading, StockReading};

use crate::Result;

/// The pieces in some files and folders, with distinct ids.
pub fn pieces(inputs: &[Input], options: &Options) -> Result<Reading> {
    let mut all = Reading::default();
    for Input { path, quantity } in inputs {
        let text = text::load_text(path)?;
        let mut reading = jagua::read(&text, options.unit.unwrap_or(1.0)).map_err(|error| error.in_file(path))?;
        reading.pieces.iter_mut().for_each(|piece| piece.quantity *= quantity.unwrap_or(1));
        all.pieces.extend(reading.pieces);
        all.material = all.material.or(reading.material);
        all.files.push(path.clone());
    }
    Ok(all)
}

/// The sheets, hides or remnants in a file.
pub fn material(path: &Path, options: &Options) -> Result<StockReading> {
    let Reading { material, warnings, .. } = pieces(&[Input { path: path.into(), quantity: None }], options)?;
    Ok(StockReading { stock: material.map_or(Vec::new(), |material| material.stock().to_vec()), warnings })
}
