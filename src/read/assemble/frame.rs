//! Tells a sheet drawn round the parts from a rectangular part with holes.

use std::f64::consts::PI;

use super::contour::Contour;
use super::family::Kin;
use super::report::Report;
use crate::read::drawing::{StyledCurve, position};

/// Words in the name of a layer that holds the sheet and not the parts.
const SHEET_WORDS: [&str; 8] = ["sheet", "plate", "frame", "border", "stock", "material", "page", "background"];

enum Verdict {
    Frame,
    Doubtful,
    Part,
}

/// The contours that are frames, in rising order.
pub fn frames(contours: &[Contour], kin: &[Kin], sources: &[StyledCurve], report: &mut Report) -> Vec<usize> {
    let mut children = vec![Vec::new(); contours.len()];
    let mut roots = Vec::new();
    for (number, kin) in kin.iter().enumerate().filter(|(_, kin)| !kin.doubled) {
        kin.parent.map_or(&mut roots, |parent| &mut children[parent]).push(number);
    }
    let is_rectangle = |contour: &Contour| contour.area >= 0.9999 * contour.bounds.area();
    let could_frame = |root: &usize| is_rectangle(&contours[*root]) && !children[*root].is_empty();
    let holds_all = roots.iter().all(could_frame);
    roots.retain(could_frame);
    roots.retain(|&root| {
        let bounds = contours[root].bounds;
        let what =
            format!("the {:.1} x {:.1} mm rectangle at {}", bounds.width(), bounds.height(), position(bounds.origin()));
        let verdict = judge(root, contours, &children, sources, holds_all);
        report.notes.extend(match verdict {
            Verdict::Frame => {
                Some(format!("{what} was taken for a sheet round the parts and left out; `--cut '*'` keeps it"))
            }
            Verdict::Doubtful => Some(format!(
                "{what} was read as a piece with holes; if it is the sheet, ignore its layer or delete it"
            )),
            Verdict::Part => None,
        });
        matches!(verdict, Verdict::Frame)
    });
    roots
}

/// `holds_all` says that nothing is drawn outside such rectangles.
fn judge(
    root: usize,
    contours: &[Contour],
    children: &[Vec<usize>],
    sources: &[StyledCurve],
    holds_all: bool,
) -> Verdict {
    let (frame, inside) = (&contours[root], || children[root].iter().map(|&child| &contours[child]));
    let set_apart = inside().all(|child| child.strand.style != frame.strand.style);
    let layer = sources[frame.strand.source].style.layer.as_deref().unwrap_or_default().to_lowercase();
    let is_round = |contour: &Contour| 4.0 * PI * contour.area > 0.99 * contour.ring().perimeter().powi(2);
    let named = layer.split(|c: char| !c.is_alphabetic()).any(|word| SHEET_WORDS.contains(&word));
    let cover = inside().map(|child| child.area).sum::<f64>() / frame.area;
    let count = children[root].len();
    // Holes rarely have holes of their own, counterbores apart, and rarely take most of a part.
    let pierced =
        children[root].iter().filter(|&&child| !children[child].is_empty() && !is_round(&contours[child])).count();
    let varied = inside().any(|child| child.area < 0.9 * contours[children[root][0]].area);
    let crowded = count >= 3 && cover > 0.5 && varied;
    // A file in cutting order, as ours are, draws an outline after all that lies in it.
    let cut_last = inside().all(|child| child.strand.source < frame.strand.source);
    let by_name = set_apart && named && (pierced > 0 || (holds_all && cover > 0.2)) && !inside().all(is_round);
    let by_content = pierced >= 2 || (set_apart && (pierced > 0 || crowded));
    if by_name || (holds_all && by_content && !cut_last) {
        Verdict::Frame
    } else if holds_all && (pierced >= 2 || crowded) {
        Verdict::Doubtful
    } else {
        Verdict::Part
    }
}
