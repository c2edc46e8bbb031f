//! Sewing patterns, from garment DXF and from drawings.
//!
//! `blocks` reads AAMA and ASTM D6673 files, with `rules` and `grading` for those that come in one
//! size. `drawn` reads any other drawing. Both leave the guessing to `meaning`, have `tailor` open
//! and turn each piece, and have `order` gather the sizes that are wanted.

mod blocks;
mod drawn;
mod grades;
mod grading;
mod notches;
mod options;
mod order;
mod pattern;
mod rules;
mod shape;
mod tailor;
#[cfg(test)]
mod tests;

pub use blocks::{read, unit_of_named_pieces};
pub use drawn::pieces as drawn_pieces;
pub use options::{Options, SizeRatio};
