//! What a `[[piece]]` table says of a pattern: its folds, its grain and its match points.

use std::str::FromStr;

use super::picking::picks;
use super::rules::PieceRule;
use crate::geometry::{Point, Rect};
use crate::model::{Fold, Piece};
use crate::read::garment;
use crate::read::meaning::grain_degrees;
use crate::read::text::excerpt;
use crate::{Error, Result, marker};

/// Degrees anticlockwise from the piece's x axis; `None` for a piece that has no grain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grain(Option<f64>);

impl FromStr for Grain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let degrees = text.trim().trim_end_matches('°').parse().ok().filter(|degrees: &f64| degrees.abs() <= 360.0);
        if degrees.is_some() || text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self(degrees));
        }
        Err(Error::new(format!("`{}` is no grain", excerpt(text)), "give degrees from the x axis, or `none`"))
    }
}

/// The edges that a half or a quarter is opened about.
#[derive(Debug, Clone, PartialEq)]
pub struct Folds(Vec<FoldLine>);

#[derive(Debug, Clone, Copy, PartialEq)]
enum FoldLine {
    Left,
    Right,
    Bottom,
    Top,
    Through(Point, Point),
}

impl FromStr for Folds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refused = || {
            let remedy = "give one or two of left, right, top and bottom, or [x1, y1, x2, y2], or `none`";
            Error::new(format!("`{}` is no fold", excerpt(text)), remedy)
        };
        let lowered = text.to_lowercase();
        let (mut words, mut lines) =
            (lowered.split(',').map(str::trim).filter(|_| lowered.trim() != "none"), Vec::new());
        while let Some(word) = words.next() {
            lines.push(match word {
                "left" => FoldLine::Left,
                "right" => FoldLine::Right,
                "bottom" => FoldLine::Bottom,
                "top" => FoldLine::Top,
                _ => {
                    let numbers = [Some(word), words.next(), words.next(), words.next()];
                    let [Some(x1), Some(y1), Some(x2), Some(y2)] = numbers.map(|word| word?.parse().ok()) else {
                        return Err(refused());
                    };
                    FoldLine::Through(Point::new(x1, y1), Point::new(x2, y2))
                }
            });
        }
        if lines.len() > 2 { Err(refused()) } else { Ok(Self(lines)) }
    }
}

impl FoldLine {
    fn on(self, Rect { x0, y0, x1, y1 }: Rect) -> Option<Fold> {
        let (from, to) = match self {
            Self::Left => ((x0, y0).into(), (x0, y1).into()),
            Self::Right => ((x1, y0).into(), (x1, y1).into()),
            Self::Bottom => ((x0, y0).into(), (x1, y0).into()),
            Self::Top => ((x0, y1).into(), (x1, y1).into()),
            Self::Through(from, to) => (from, to),
        };
        Fold::between(from, to)
    }
}

/// Applies the last table that speaks of each. All their places are on the piece as it was read.
/// Returns warnings.
pub fn restate(
    rules: &[PieceRule],
    pieces: &mut [Piece],
    options: &garment::Options,
    tolerance: f64,
) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let picks = picks(&Vec::from_iter(rules.iter().map(|rule| rule.name.as_str())), pieces);
    for (piece, picked) in pieces.iter_mut().zip(picks) {
        let rules: Vec<_> = picked.into_iter().map(|number| &rules[number]).collect();
        match rules.iter().find_map(|rule| rule.matches.as_ref()) {
            Some(stated) => piece.tailoring.matches = stated.points(tolerance),
            None => piece.tailoring.matches.iter_mut().for_each(|point| point.tolerance = tolerance),
        }
        warnings.extend(stray_point(piece).filter(|_| warnings.is_empty()));
        let mut grain = rules.iter().find_map(|rule| rule.grain);
        if let Some(folds) = rules.iter().find_map(|rule| rule.fold.as_ref()) {
            *piece = refolded(piece, folds).map_err(|error| error.at(format!("piece `{}`", piece.name)))?;
            // A fold is the grain, if there is no other.
            let fold = piece.tailoring.folds.first().filter(|_| piece.rotations.is_none());
            grain = grain.or(fold.map(|fold| Grain(Some(grain_degrees(fold.along)))));
        }
        if let Some(Grain(degrees)) = grain {
            degrees.into_iter().for_each(|degrees| piece.turn_to_grain(degrees));
            piece.rotations = degrees.map(|_| options.rotations()).transpose()?;
            piece.one_way = degrees.is_some() && options.one_way;
        }
    }
    Ok(warnings)
}

/// A point off the piece can be matched, but was more likely measured from the wrong origin.
fn stray_point(piece: &Piece) -> Option<String> {
    let bounds @ Rect { x0, y0, x1, y1 } = (!piece.tailoring.matches.is_empty()).then(|| piece.shape.bounds())?;
    let Point { x, y } =
        piece.tailoring.matches.iter().map(|point| point.at).find(|&at| !bounds.inflate(1.0, 1.0).contains(at))?;
    Some(format!(
        "`{}`: its match point ({x}, {y}) is off the piece, which spans x {x0:.1} to {x1:.1} and y {y0:.1} to {y1:.1}",
        piece.name
    ))
}

fn refolded(piece: &Piece, Folds(lines): &Folds) -> Result<Piece> {
    let drawn = marker::as_drawn(piece)
        .ok_or_else(|| Error::new("its own fold cannot be undone", "take the fold line out of its drawing"))?;
    let bounds = drawn.shape.bounds();
    lines.iter().try_fold(drawn, |piece, line| {
        let fold = line.on(bounds).ok_or_else(|| Error::new("its fold has no length", "give two different points"))?;
        piece.opened(fold)
    })
}
