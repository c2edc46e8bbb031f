//! From pixels to millimetres, and what may spoil that.

use super::decode::Photo;
use super::doubts::{Cause, Doubt};
use super::hide::SeenHide;
use super::mask::Mask;
use super::options::PhotoScale;
use super::perspective::Perspective;
use super::table::Tabletop;
use crate::geometry::{Affine, Point, Rect, Vec2};
use crate::{Error, Result};

/// In millimetres: an error that the edges are drawn in far enough to bear.
const BEARABLE: f64 = 1.5;

/// In pixels: how far beyond the last sound pixel the true edge may lie.
const FRINGE: f64 = 6.0;

/// The map from the pixels of a photo to millimetres. `leather` is all that counts towards the hide's width.
pub fn to_millimetres(
    scale: PhotoScale,
    photo: &Photo,
    hide: &SeenHide,
    leather: &Mask,
    table: Option<&Tabletop>,
) -> Result<Perspective> {
    let pixel = match scale {
        PhotoScale::Pixel(size) => size * photo.reduction,
        PhotoScale::ImageWidth(width) => width / f64::from(photo.image.width()),
        PhotoScale::MaterialWidth(width) => width / (end(hide, leather, 1.0).x - end(hide, leather, -1.0).x).max(1.0),
        PhotoScale::Table(length, width) => {
            let remedy = "show all four of its edges against a floor of another colour, or give --table-corners";
            let table = table.ok_or_else(|| Error::new("no table is found round the hide", remedy))?;
            return Ok(table.view((length, width)).inverse());
        }
    };
    Ok(Affine::translate((0.0, -f64::from(photo.image.height()))).then_scale_non_uniform(pixel, -pixel).into())
}

/// The hide's rightmost point or, if `side` is -1, its leftmost, to a fraction of a pixel.
fn end(hide: &SeenHide, leather: &Mask, side: f64) -> Point {
    let farthest = leather.members().map(|index| side * leather.centre(index).x).fold(f64::MIN, f64::max);
    let outwards = Vec2::new(side, 0.0);
    let last = leather.members().map(|index| leather.centre(index));
    let last = last.filter(|&point| side * point.x > farthest - 1.5 && !leather.covers(point + outwards));
    let on_edge = |point: Point| {
        let inside = point - outwards * 2.0;
        inside + outwards * hide.scene.picture.edge_beyond(inside, outwards, 2 + FRINGE as usize)
    };
    let mut edge: Vec<Point> = last.map(on_edge).collect();
    edge.sort_by(|a, b| (side * b.x).total_cmp(&(side * a.x)));
    // The very farthest owes something to noise.
    edge.get(edge.len() / 5).copied().unwrap_or_default()
}

/// How a doubt bears on a width that is measured from end to end.
#[derive(PartialEq)]
pub enum Bearing {
    None,
    /// An end may lie hidden there.
    Possible,
    /// An end is surely not where it seems.
    Certain,
}

/// `leather` is the rectangle round what was measured.
pub fn bearing(doubt: &Doubt, leather: Rect) -> Bearing {
    let past_end = (doubt.place.x1 - leather.x1).max(leather.x0 - doubt.place.x0);
    // A neck or a leg is seldom longer than half its breadth beyond where it is last seen.
    let may_hide_end = past_end > -FRINGE - doubt.place.height() / 2.0;
    let is_broad = doubt.place.height() > 2.0 * FRINGE;
    match doubt.cause {
        Cause::CutOff if past_end > 0.0 => Bearing::Certain,
        Cause::OutOfPicture if past_end > -2.0 * FRINGE => Bearing::Certain,
        Cause::Covered { .. } | Cause::Shadow if doubt.place.height() < FRINGE => Bearing::None,
        Cause::Covered { is_certain: true } | Cause::Shadow if past_end > -1.0 && is_broad => Bearing::Certain,
        Cause::Covered { is_certain: false } if past_end < -1.0 || !is_broad => Bearing::None,
        Cause::Covered { .. } | Cause::Shadow | Cause::OutOfPicture | Cause::NoEdge | Cause::Glare if may_hide_end => {
            Bearing::Possible
        }
        _ => Bearing::None,
    }
}

/// What the look of the table says against the scale. `pixel` and `span`, the hide's length, are in millimetres.
pub fn warnings(scale: PhotoScale, table: &Tabletop, pixel: f64, span: f64) -> Vec<String> {
    let mut warnings = Vec::new();
    if let PhotoScale::Table(length, width) = scale {
        if !table.may_measure((length, width)) {
            warnings.push(format!(
                "the table in the photo does not have the proportions of {length} x {width} mm, so all sizes may be \
                 wrong; measure it again, or give --table-corners"
            ));
        } else if table.may_lie_either_way((length, width)) {
            warnings.push(
                "the table is so nearly square that its length may be taken for its width; take the photo \
                 from straight above"
                    .into(),
            );
        }
    } else if table.taper() * span / 4.0 > BEARABLE {
        warnings.push(format!(
            "the table's edges show that the camera was tilted, which may put the outline {:.0} mm out; give \
             --scale table=LENGTHxWIDTH to correct the perspective",
            table.taper() * span / 4.0
        ));
    }
    if table.bow * pixel > BEARABLE.max(pixel) {
        warnings.push(format!(
            "the lens bends the table's edges by {:.0} mm, and the outline as much; stand farther off and zoom in",
            table.bow * pixel
        ));
    }
    warnings
}
