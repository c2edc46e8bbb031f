//! One DXF entity, in the coordinates of the block or drawing that holds it.

use super::colour::Colour;
use super::curves::{self, Vertex};
use super::groups::Record;
use super::{hatch, strings};
use crate::Result;
use crate::geometry::{Affine, Curve, Point, Segment, Vec2, rotation};
use crate::model::Text;
use crate::read::text::excerpt;

/// The mean width of a letter and the pitch of lines, in text heights.
const LETTER_WIDTH: f64 = 0.8;
const LINE_PITCH: f64 = 5.0 / 3.0;

pub struct Entity {
    pub shape: Shape,
    pub layer: String,
    pub colour: Colour,
    /// In capitals.
    pub line_type: Option<String>,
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

pub enum Shape {
    Curve(Curve),
    Hatch(Vec<Curve>),
    Texts(Vec<Text>),
    Point(Spot),
    Insert(Insert),
    /// Not read. These words name its kind and the reason.
    Skipped(String),
}

/// A POINT, with the values in which garment files describe notches and drill holes.
#[derive(Clone, Copy)]
pub struct Spot {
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
    /// `vertices` are those that follow a POLYLINE.
    pub fn new(record: &Record, vertices: &[Vertex]) -> Result<Self> {
        let shape = if record.integer(67)? == 1 {
            Shape::Skipped("in paper space".into())
        } else if record.integer(60)? == 1 {
            Shape::Skipped("invisible".into())
        } else {
            shape(record, vertices)?
        };
        let line_type = record.text(6).map(|name| name.trim().to_uppercase()).filter(|name| name != "BYLAYER");
        Ok(Self {
            shape,
            layer: strings::name(record.text(8).unwrap_or("0")),
            colour: Colour::of(record)?,
            line_type,
            provenance: Provenance::of(record),
        })
    }
}

fn shape(record: &Record, vertices: &[Vertex]) -> Result<Shape> {
    const SPATIAL: i64 = 8;
    const MESH: i64 = 16 | 64;
    let kind = record.kind.as_str();
    let normal = [record.number_or(210, 0.0)?, record.number_or(220, 0.0)?, record.number_or(230, 1.0)?];
    let tilted = normal[0].hypot(normal[1]) > 1e-3 * normal[2].abs();
    // Most entities are given in a plane of their own, whose x runs the other way when seen from behind.
    let hand = if normal[2] < 0.0 { -1.0 } else { 1.0 };
    let plane = Affine::scale_non_uniform(hand, 1.0);
    Ok(match kind {
        "LINE" => Shape::Curve(curves::single(Segment::Line(record.point(10)?, record.point(11)?))),
        "POLYLINE" if record.integer(70)? & MESH != 0 => Shape::Skipped("3D mesh".into()),
        "POLYLINE" if record.integer(70)? & SPATIAL != 0 => {
            Shape::Curve(curves::polyline(vertices, record.integer(70)? & 1 == 1))
        }
        _ if tilted => Shape::Skipped(format!("{kind} not in the XY plane")),
        "POLYLINE" => Shape::Curve(curves::polyline(vertices, record.integer(70)? & 1 == 1).transformed(plane)),
        "LWPOLYLINE" => Shape::Curve(curves::lightweight_polyline(record)?.transformed(plane)),
        "CIRCLE" => Shape::Curve(Curve::circle(record.point(10)?, record.number_or(40, 0.0)?.abs()).transformed(plane)),
        "ARC" => Shape::Curve(curves::arc(record)?.transformed(plane)),
        "ELLIPSE" => Shape::Curve(curves::ellipse(record, hand)?),
        "SPLINE" => Shape::Curve(curves::spline(record)?),
        "HATCH" => Shape::Hatch(hatch::boundaries(record)?.iter().map(|curve| curve.transformed(plane)).collect()),
        "ATTRIB" if record.integer(70)? & 1 == 1 => Shape::Texts(Vec::new()),
        "TEXT" | "ATTRIB" => Shape::Texts(vec![text(record)?.transformed(plane)]),
        "MTEXT" => Shape::Texts(paragraphs(record)?),
        "INSERT" => Shape::Insert(insert(record, plane)?),
        "POINT" => Shape::Point(Spot {
            at: record.point(10)?,
            z: record.number_or(30, 0.0)?,
            thickness: record.number_or(39, 0.0)?,
            degrees: record.number(50)?,
        }),
        _ => Shape::Skipped(excerpt(kind)),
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

fn text(record: &Record) -> Result<Text> {
    let content = strings::plain_text(record.text(1).unwrap_or_default());
    let (height, angle) = (record.number_or(40, 1.0)?.abs(), record.number_or(50, 0.0)?);
    let (across, up) = (record.integer(72)?, record.integer(if record.kind == "TEXT" { 73 } else { 74 })?);
    let mut text = Text::new(content, record.point(10)?, height, angle);
    // CAD programs work out the left end of justified text. Simple writers repeat the anchor there.
    if record.number(11)?.is_some() && record.point(11)? == text.at {
        let share =
            |code: i64, halves: &[i64], whole: i64| if halves.contains(&code) { 0.5 } else { f64::from(code == whole) };
        text = anchored(text, share(across, &[1, 4], 2), if across == 4 { 0.5 } else { share(up, &[2], 3) });
    }
    Ok(text)
}

fn paragraphs(record: &Record) -> Result<Vec<Text>> {
    let parts = [3, 1].into_iter().flat_map(|code| record.groups.iter().filter(move |group| group.code == code));
    let lines = strings::paragraphs(&parts.map(|group| group.text()).collect::<String>());
    let (at, height, direction) = (record.point(10)?, record.number_or(40, 1.0)?.abs(), record.point(11)?.to_vec2());
    let angle = if direction == Vec2::ZERO { record.number_or(50, 0.0)? } else { direction.atan2().to_degrees() };
    let attachment = record.integer(71)?.clamp(1, 9) - 1;
    let above = (1.0 + LINE_PITCH * (lines.len() - 1) as f64) * (attachment / 3) as f64 / 2.0;
    let line = |(row, content): (usize, String)| {
        let text = Text::new(content, at, height, angle);
        anchored(text, (attachment % 3) as f64 / 2.0, 1.0 + LINE_PITCH * row as f64 - above)
    };
    Ok(lines.into_iter().enumerate().map(line).collect())
}

/// Moves a text so that its old position is this share along it and this many heights above its baseline.
fn anchored(text: Text, along: f64, above: f64) -> Text {
    let baseline = Vec2::from_angle(text.angle.to_radians()) * text.height;
    let width = LETTER_WIDTH * text.content.chars().count() as f64;
    Text { at: text.at - baseline * (width * along) - baseline.turn_90() * above, ..text }
}
