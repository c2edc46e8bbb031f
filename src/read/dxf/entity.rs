//! One DXF entity, in the coordinates of the block or drawing that holds it.

use super::colour::EntityColour;
use super::curves::{self, Vertex};
use super::groups::Record;
use super::plane::Plane;
use super::tables::{self, SymbolTables};
use super::{hatch, lettering, strings};
use crate::geometry::{Affine, Curve, Point, Segment, Vec2, rotation};
use crate::model::{Hatching, Text};
use crate::read::text::excerpt;
use crate::{Error, Result};

pub struct Entity {
    pub shape: EntityShape,
    pub layer: String,
    pub colour: EntityColour,
    /// In capitals.
    pub line_type: Option<String>,
    pub line_type_scale: f64,
    pub provenance: Option<Provenance>,
}

/// What our own files say of a line, in extended data.
pub struct Provenance {
    pub role: String,
    pub piece: String,
}

impl Provenance {
    fn of(record: &Record) -> Option<Self> {
        let data = record.groups.iter().skip_while(|group| !(group.code == 1001 && group.text().trim() == "HORNERO"));
        let mut words = data.filter(|group| group.code == 1000).map(|group| strings::name(group.text()));
        Some(Self { role: words.next()?, piece: words.next()? })
    }
}

pub enum EntityShape {
    Curve(Curve),
    Hatch(Vec<Curve>, Option<Box<Hatching>>),
    Texts(Vec<Text>),
    Point(PointEntity),
    Insert(Insert),
    /// Not read. These words name its kind and the reason.
    Skipped(String),
    /// Malformed, which matters only if it is to be drawn.
    Faulty(Error),
}

/// A POINT, with the values in which garment files describe notches and drill holes.
#[derive(Clone, Copy)]
pub struct PointEntity {
    pub at: Point,
    pub z: f64,
    pub thickness: f64,
    pub degrees: Option<f64>,
}

pub struct Insert {
    pub block: String,
    /// Places the block's base point, for the first copy.
    pub transform: Affine,
    /// The count and the step of the columns, then of the rows.
    pub array: [(u32, Vec2); 2],
}

impl Entity {
    /// `vertices` are those that follow a POLYLINE. Points in space must have been flattened onto `view`.
    pub fn new(record: &Record, vertices: &[Vertex], view: Plane, tables: &SymbolTables) -> Result<Self> {
        let shape = match record.integer(60)? {
            1 => EntityShape::Skipped("invisible".into()),
            _ => shape(record, vertices, view, tables).unwrap_or_else(EntityShape::Faulty),
        };
        Ok(Self {
            shape,
            layer: strings::name(record.text(8).unwrap_or("0")),
            colour: EntityColour::of(record)?,
            line_type: record.text(6).map(tables::key).filter(|name| name != "BYLAYER"),
            line_type_scale: record.number(48)?.filter(|&scale| scale > 0.0).unwrap_or(1.0),
            provenance: Provenance::of(record),
        })
    }
}

/// Whether a POLYLINE's vertices are points in space, and not in a plane of its own.
pub fn is_spatial(polyline: &Record) -> Result<bool> {
    Ok(polyline.integer(70)? & 8 != 0)
}

fn shape(record: &Record, vertices: &[Vertex], view: Plane, tables: &SymbolTables) -> Result<EntityShape> {
    const MESH: i64 = 16 | 64;
    let kind = record.kind.as_str();
    // Most entities are given in a plane of their own, whose x runs the other way when seen from behind.
    let seen = Plane::of(record)?.seen_from(view);
    let plane = seen.unwrap_or_default();
    let hand = plane.determinant().signum();
    // A spline or a point needs no plane, so in a drawing that is not level it may state none.
    let is_free = matches!(kind, "SPLINE" | "POINT") && view != Plane::default();
    Ok(match kind {
        "LINE" => EntityShape::Curve(curves::single(Segment::Line(record.point(10)?, record.point(11)?))),
        "POLYLINE" if record.integer(70)? & MESH != 0 => EntityShape::Skipped("3D mesh".into()),
        "POLYLINE" if is_spatial(record)? => {
            EntityShape::Curve(curves::polyline(vertices, record.integer(70)? & 1 == 1))
        }
        _ if seen.is_none() && !is_free => {
            EntityShape::Skipped(format!("{} not in the drawing's plane", excerpt(kind)))
        }
        "POLYLINE" => EntityShape::Curve(curves::polyline(vertices, record.integer(70)? & 1 == 1).transformed(plane)),
        "LWPOLYLINE" => EntityShape::Curve(curves::lightweight_polyline(record)?.transformed(plane)),
        "CIRCLE" => {
            EntityShape::Curve(Curve::circle(record.point(10)?, record.number_or(40, 0.0)?.abs()).transformed(plane))
        }
        "ARC" => EntityShape::Curve(curves::arc(record)?.transformed(plane)),
        "ELLIPSE" => EntityShape::Curve(curves::ellipse(record, hand)?),
        "SPLINE" => EntityShape::Curve(curves::spline(record)?),
        "HATCH" => EntityShape::Hatch(
            hatch::boundaries(record)?.iter().map(|curve| curve.transformed(plane)).collect(),
            hatch::pattern(record).map(|pattern| pattern.transformed(plane).into()),
        ),
        "ATTRIB" if record.integer(70)? & 1 == 1 => EntityShape::Texts(Vec::new()),
        "TEXT" | "ATTRIB" => {
            EntityShape::Texts(vec![lettering::text(record, tables.font_of(record))?.transformed(plane)])
        }
        "MTEXT" => EntityShape::Texts(lettering::paragraphs(record, tables.font_of(record))?),
        "INSERT" => EntityShape::Insert(insert(record, plane)?),
        "POINT" => EntityShape::Point(PointEntity {
            at: record.point(10)?,
            z: record.number_or(30, 0.0)?,
            thickness: record.number_or(39, 0.0)?,
            degrees: record.number(50)?,
        }),
        _ => EntityShape::Skipped(excerpt(kind)),
    })
}

fn insert(record: &Record, plane: Affine) -> Result<Insert> {
    let turned = plane * rotation(record.number_or(50, 0.0)?);
    let scale = Affine::scale_non_uniform(record.number_or(41, 1.0)?, record.number_or(42, 1.0)?);
    let series = |count: i32, spacing: i32, axis: Vec2| -> Result<(u32, Vec2)> {
        let spacing = record.number_or(spacing, 0.0)?;
        let count = if spacing == 0.0 { 1 } else { (record.number_or(count, 1.0)? as u32).max(1) };
        Ok((count, (turned * (axis * spacing).to_point()).to_vec2()))
    };
    Ok(Insert {
        block: strings::name(record.text(2).ok_or_else(|| record.fault("names no block"))?),
        transform: Affine::translate((plane * record.point(10)?).to_vec2()) * turned * scale,
        array: [series(70, 44, Vec2::new(1.0, 0.0))?, series(71, 45, Vec2::new(0.0, 1.0))?],
    })
}
