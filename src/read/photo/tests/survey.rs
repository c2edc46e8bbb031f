//! Holds what is read from the studio's photos against their true outlines.

use std::ops::Range;

use rayon::prelude::*;

use super::super::options::{Options, PhotoScale};
use super::super::read;
use super::studio::Shot;
use crate::Result;
use crate::geometry::{Affine, Point, Region};
use crate::read::reading::StockReading;

/// In millimetres: how far off the true hide recognised material may lie.
const TOLERANCE: f64 = 1.0;

pub struct PhotoVerdict {
    /// The square millimetres that lie farther off the true hide than the tolerance.
    pub gained: f64,
    /// The share of the hide that is not recognised.
    pub lost: f64,
    pub warnings: Vec<String>,
}

impl Shot {
    /// As its taker would give it: by the table if the camera was tilted, and else by the hide.
    pub fn scale(&self) -> PhotoScale {
        match self.tilt {
            [0.0, 0.0, 0.0] => PhotoScale::MaterialWidth(self.outline.bounds().width()),
            _ => PhotoScale::Table(self.size.0, self.size.1),
        }
    }

    pub fn read(&self, options: &Options) -> Result<StockReading> {
        read(&self.jpeg(), "hide", &Options { scale: options.scale.or(Some(self.scale())), ..options.clone() })
    }

    pub fn verdict(&self) -> Result<PhotoVerdict> {
        self.read(&Options::default()).map(|reading| self.judge(reading))
    }

    /// By a table, the outline must be in its very place. By the hide's width, it may be slid but not stretched.
    pub fn judge(&self, reading: StockReading) -> PhotoVerdict {
        let (found, truth) = (reading.stock[0].region(), self.truth());
        let allowed = truth.offset(TOLERANCE);
        let gain = |found: &Region| found.difference(&allowed).area().abs();
        let gained = if self.scale().table().is_some() {
            gain(&found)
        } else {
            // The origin is the picture's corner, so a slight error of scale slides the hide along this line.
            let centre = self.outline.bounds().center();
            let pixel = 1.0 / self.pixel_of(centre).distance(self.pixel_of(centre + (1.0, 0.0)));
            let seen =
                Point::new(self.pixel_of(centre).x, self.rows() as f64 - self.pixel_of(centre).y).to_vec2() * pixel;
            let slid = |step: i32| Affine::translate(centre.to_vec2() - seen * (1.0 + f64::from(step) * 5e-4));
            (-8..=8).map(|step| gain(&found.transformed(slid(step)))).fold(f64::MAX, f64::min)
        };
        PhotoVerdict { gained, lost: 1.0 - found.area() / truth.area(), warnings: reading.warnings }
    }
}

/// Asserts that no photo gains material in silence, and returns the percentage lost by each that needed no warning.
fn survey(seeds: Range<u64>, shot: fn(u64) -> Shot) -> Vec<f64> {
    let verdicts: Vec<(u64, Result<PhotoVerdict>)> =
        seeds.into_par_iter().map(|seed| (seed, shot(seed).verdict())).collect();
    let (mut losses, mut wrong, mut refused) = (Vec::new(), Vec::new(), 0);
    for (seed, verdict) in &verdicts {
        match verdict {
            Err(error) => {
                refused += 1;
                println!("{seed}: refused: {error}");
            }
            Ok(PhotoVerdict { gained, lost, warnings }) if warnings.is_empty() => {
                losses.push(100.0 * lost);
                if *gained > 0.0 {
                    wrong.push(format!("{seed}: gains {gained:.1} mm², loses {:.1}%", 100.0 * lost));
                }
            }
            Ok(PhotoVerdict { gained, lost, warnings }) => {
                println!("{seed}: gains {gained:.1} mm², loses {:.1}%: {}", 100.0 * lost, warnings.join("\n    "));
            }
        }
    }
    let (quiet, most) = (losses.len(), losses.iter().copied().fold(0.0, f64::max));
    let (warned, mean) = (verdicts.len() - quiet - refused, losses.iter().sum::<f64>() / quiet as f64);
    println!(
        "{refused} refused, {warned} with a warning, {quiet} without, which lose {mean:.2}% on average and {most:.2}% at most"
    );
    assert!(wrong.is_empty(), "wrong without a warning:\n{}", wrong.join("\n"));
    losses
}

#[test]
fn a_dozen_photos_are_right_or_say_why_not() {
    let losses = survey(0..12, Shot::random);
    assert!(losses.len() >= 10 && losses.iter().all(|&loss| loss < 3.0), "{losses:?}");
}

#[test]
#[ignore = "takes minutes"]
fn two_hundred_photos_are_right_or_say_why_not() {
    let losses = survey(0..200, Shot::random);
    assert!(losses.len() >= 180 && losses.iter().all(|&loss| loss < 3.0), "{losses:?}");
}

#[test]
#[ignore = "takes minutes"]
fn sixty_rulers_and_hands_never_add_material_in_silence() {
    survey(200..260, |seed| Shot::random(seed).obstructed());
}
