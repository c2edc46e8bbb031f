//! A hide from a photo or scan.
//!
//! `cells` and `surfaces` divide the picture at its crisp edges. `hide` follows a surface into
//! shadows, and `subject` picks the one that lies on the others. `leather` keeps the pixels that look sound, and `scale` makes millimetres of them.
//! Every step errs towards less material, and `doubts` names what the picture does not settle.

mod backdrop;
mod cells;
mod chalk;
mod colour;
mod decode;
mod doubts;
mod hide;
mod leather;
mod lines;
mod mask;
mod options;
mod perspective;
mod scale;
mod subject;
mod surfaces;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod wording;

use std::sync::Arc;

pub use options::{ChalkZone, Options, PhotoScale, TableCorners};

use super::reading::StockReading;
use crate::geometry::{Point, Rect, Ring};
use crate::{Error, Result};
use decode::Photo;
use doubts::{Cause, Doubt};
use hide::SeenHide;
use leather::Leather;
use options::Chalk;
use surfaces::Scene;
use table::Tabletop;
use trace::Tracer;

pub fn read(bytes: &[u8], name: &str, options: &Options) -> Result<StockReading> {
    let scale = options.scale.ok_or_else(|| Error::new("a photo has no size of its own", PhotoScale::SYNTAX))?;
    let photo = decode::decode(bytes)?;
    let given_table = given_table(&photo, scale, options)?;
    let scene = Scene::of(&photo.image);
    let subject = subject::find(&scene, given_table.map(|table| table.outline()).as_ref()).ok_or_else(nothing_found)?;
    let hide = SeenHide::of(&scene, subject.surfaces).ok_or_else(nothing_found)?;
    let table = given_table.or_else(|| Tabletop::round(&hide, scale.table()));
    let leather = Leather::of(&hide);
    let mut warnings = Vec::new();

    let mut kept = leather.sound.largest_part();
    let mut map = scale::to_millimetres(scale, &photo, &hide, &kept, table.as_ref())?;
    let centre = kept.bounds_of(kept.members()).center();
    let chalks = chalk::distinct(&hide, &options.zones, &mut warnings);
    let colours: Vec<Chalk> = chalks.iter().map(|zone| zone.chalk).collect();
    let lines = chalk::lines(&hide, &leather, &colours, map.scale_at(centre));
    if let Some(drawn) = lines.iter().cloned().reduce(|all, more| all.or(&more)) {
        kept = chalk::with_ringed(&leather, &drawn);
        map = scale::to_millimetres(scale, &photo, &hide, &kept, table.as_ref())?;
    }

    let (pixel, extent) = (map.scale_at(centre), kept.bounds_of(kept.members()));
    let tracer = Tracer::new(map, pixel, scene.picture.width);
    let mut stock = tracer.stock(name, &kept, scale, &mut warnings)?;
    for (zone, lines) in chalks.iter().zip(&lines) {
        stock.zones.extend(tracer.zones(&kept, lines, zone.quality));
    }

    let mut doubts =
        doubts::find(&hide, &leather, &tracer.attached(&kept), table.map(|table| table.outline()).as_ref());
    let may_be_table = table.is_none() && !photo.is_cut_out && doubts::is_like_table(&hide);
    let may_be_hole = subject.may_be_hole && scale.table().is_none();
    let mistakes =
        [(Cause::LikeTable, may_be_table), (Cause::LikeHole, may_be_hole)].into_iter().filter(|&(_, may)| may);
    doubts.extend(mistakes.map(|(cause, _)| Doubt { cause, place: extent, loss: None }));
    let measured = matches!(scale, PhotoScale::MaterialWidth(_)).then_some(extent);
    warnings.extend(wording::tell(&mut doubts, &photo, measured, hide.area)?);
    let span = stock.outline.bounds().size().max_side();
    warnings.extend(table.iter().flat_map(|table| scale::warnings(scale, table, pixel, span)));

    let places = doubts.iter().map(|doubt| map.ring(&Ring::rectangle(doubt.place)).bounds()).collect::<Vec<_>>();
    let whole_table = scale.table().map(|size| Rect::from_origin_size(Point::ZERO, size));
    let shown = places.iter().fold(stock.outline.bounds(), |shown, &place| shown.union(place));
    let shown =
        whole_table.map_or(shown.inflate(0.05 * span, 0.05 * span), |table| table.inflate(0.02 * span, 0.02 * span));
    stock.backdrop = Some(Arc::new(backdrop::of(&photo.image, &map.inverse(), shown, pixel, places)));
    Ok(StockReading { warnings, stock: vec![stock] })
}

fn nothing_found() -> Error {
    Error::new(
        "no material stands out from the background",
        "photograph it on a plain background of another colour, with background showing on every side",
    )
}

fn given_table(photo: &Photo, scale: PhotoScale, options: &Options) -> Result<Option<Tabletop>> {
    let Some(corners) = options.table_corners else { return Ok(None) };
    if scale.table().is_none() {
        return Err(Error::new("the table's corners are given without its size", "add --scale table=LENGTHxWIDTH"));
    }
    let (width, height) = (f64::from(photo.image.width()), f64::from(photo.image.height()));
    let corners = corners.0.map(|corner| (corner.to_vec2() / photo.reduction).to_point());
    // A corner may lie a little outside the picture.
    let allowed = Rect::new(0.0, 0.0, width, height).inflate(width / 2.0, height / 2.0);
    let is_sound = |table: &Tabletop| {
        corners.iter().all(|&corner| allowed.contains(corner)) && table.outline().area() > 0.01 * width * height
    };
    Tabletop::with_corners(corners).filter(is_sound).map(Some).ok_or_else(|| {
        let (width, height) = (width * photo.reduction, height * photo.reduction);
        Error::new(
            format!("--table-corners are not those of a table in this photo of {width} x {height} pixels"),
            "give each as X,Y in pixels from the photo's top left",
        )
    })
}
