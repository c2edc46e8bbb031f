//! The instance JSON of jagua-rs and sparrow, in its strip and bin forms.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::reading::{PieceReading, shape_of};
use super::text::excerpt;
use crate::geometry::{Rect, Ring};
use crate::model::{Material, Mirroring, Piece, Rotations, Stock, Zone, check_coordinates};
use crate::{Error, Result, limits};

#[derive(Deserialize)]
struct Instance {
    #[serde(default)]
    items: Vec<Item>,
    strip_height: Option<f64>,
    min_item_separation: Option<f64>,
    #[serde(default)]
    bins: Vec<Bin>,
}

#[derive(Deserialize)]
struct Item {
    id: Id,
    name: Option<String>,
    demand: Whole,
    allowed_orientations: Option<Vec<f64>>,
    orientation: Option<Orientation>,
    min_quality: Option<Whole>,
    shape: Shape,
    /// Our own addition, since jagua-rs 2 allows none in `shape`.
    #[serde(default)]
    holes: Vec<Points>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// What jagua-rs 2 has in place of `allowed_orientations`.
#[derive(Deserialize)]
struct Orientation {
    rotation: Rotation,
    #[serde(default)]
    reflection_axes: Vec<f64>,
}

#[derive(Deserialize)]
#[serde(tag = "mode", rename_all = "lowercase")]
enum Rotation {
    Discrete { angles: Vec<f64> },
    Stepped { step: f64 },
    Continuous,
}

#[derive(Deserialize)]
struct Bin {
    id: Id,
    stock: Option<Whole>,
    cost: Option<f64>,
    shape: Shape,
    zones: Option<Vec<GradedShape>>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
struct GradedShape {
    quality: Whole,
    shape: Shape,
    #[serde(default)]
    holes: Vec<Points>,
}

type Points = Vec<(f64, f64)>;

#[derive(Deserialize)]
#[serde(tag = "type", content = "data", rename_all = "snake_case")]
enum Shape {
    Rectangle {
        x_min: f64,
        y_min: f64,
        width: f64,
        height: f64,
    },
    SimplePolygon(Points),
    Polygon {
        outer: Points,
        #[serde(default)]
        inner: Vec<Points>,
    },
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "an id must be a whole number or a string")]
enum Id {
    Number(i64),
    Decimal(Whole),
    Text(String),
}

/// A count. Scripts often write `2.0` for 2.
#[derive(Deserialize, Clone, Copy)]
#[serde(try_from = "f64")]
struct Whole(u32);

impl TryFrom<f64> for Whole {
    type Error = String;

    fn try_from(number: f64) -> std::result::Result<Self, String> {
        let whole = number as u32;
        let fault = || format!("{number} is not a whole number from 0 to {}", u32::MAX);
        (f64::from(whole) == number).then_some(Self(whole)).ok_or_else(fault)
    }
}

impl From<Id> for String {
    fn from(id: Id) -> Self {
        match id {
            Id::Number(number) => number.to_string(),
            Id::Decimal(number) => number.0.to_string(),
            Id::Text(text) => text,
        }
    }
}

/// Reads an instance whose numbers count units of `unit` millimetres.
pub fn read(text: &str, unit: f64) -> Result<PieceReading> {
    let instance: Instance = serde_json::from_str(text).map_err(malformed)?;
    if instance.items.is_empty() && instance.bins.is_empty() {
        return Err(Error::new("it lists no `items` and no `bins`", "give a jagua-rs instance or a hornero layout"));
    }
    limits::COPIES.check(instance.items.iter().map(|item| u64::from(item.demand.0)).sum())?;
    let warnings = instance.unknown_fields();
    let pieces = instance.items.into_iter().map(|item| item.into_piece(unit)).collect::<Result<_>>()?;
    let stock: Vec<Stock> = instance.bins.into_iter().map(|bin| bin.into_stock(unit)).collect::<Result<_>>()?;
    let material = match (instance.strip_height, stock.is_empty()) {
        (Some(_), false) => return Err(Error::new("it has both `strip_height` and `bins`", "keep one of them")),
        (Some(width), true) => Some(Material::Roll { width: width * unit }),
        (None, false) => Some(Material::Stock(stock)),
        (None, true) => None,
    };
    let spacing = instance.min_item_separation.map(|separation| separation * unit);
    if spacing.is_some_and(|spacing| !(0.0..=limits::COORDINATE).contains(&spacing)) {
        return Err(Error::new(
            "its `min_item_separation` is negative or past the limit",
            "give a length of 0 or more",
        ));
    }
    Ok(PieceReading { pieces, material, spacing, warnings, ..PieceReading::default() })
}

fn malformed(error: serde_json::Error) -> Error {
    let message = error.to_string();
    let problem = message.rsplit_once(" at line ").map_or(&*message, |(problem, _)| problem);
    let error_here = if error.is_eof() {
        Error::new("the JSON stops short", "copy or export the whole file again")
    } else {
        Error::new(problem, "correct the JSON; docs/formats/jagua-json.md lists its fields")
    };
    error_here.at(format!("line {}, column {}", error.line(), error.column()))
}

impl Instance {
    /// A misspelt field would otherwise lift a restriction unnoticed.
    fn unknown_fields(&self) -> Vec<String> {
        let others = self.items.iter().map(|item| &item.others).chain(self.bins.iter().map(|bin| &bin.others));
        let mut unknown: BTreeSet<&str> = others
            .flat_map(BTreeMap::keys)
            .map(String::as_str)
            .filter(|field| !matches!(*field, "dxf" | "zones"))
            .collect();
        let mut orientations = self.items.iter().flat_map(|item| &item.orientation);
        unknown.extend(
            orientations
                .any(|allowed| !allowed.reflection_axes.is_empty() && allowed.axis().is_none())
                .then_some("reflection_axes"),
        );
        unknown.into_iter().take(10).map(|field| format!("the field `{}` is not read", excerpt(field))).collect()
    }
}

impl Orientation {
    /// The axis to mirror in, if one is allowed that a piece can hold: 90 degrees, or 0 for a one-way piece.
    fn axis(&self) -> Option<f64> {
        let turns_freely = matches!(self.rotation, Rotation::Continuous);
        let is_allowed =
            |axis: f64| self.reflection_axes.iter().any(|own| turns_freely || own.rem_euclid(180.0) == axis);
        [90.0, 0.0].into_iter().find(|&axis| is_allowed(axis))
    }
}

impl Item {
    fn into_piece(self, unit: f64) -> Result<Piece> {
        let id = String::from(self.id);
        let here = |error: Error| error.at(format!("item `{id}`"));
        let shape = self
            .shape
            .into_rings(self.holes, unit)
            .and_then(|(outline, holes)| shape_of(outline, holes))
            .map_err(here)?;
        let axis = self.orientation.as_ref().and_then(Orientation::axis);
        let rotations = match self.orientation.map(|orientation| orientation.rotation) {
            None => self.allowed_orientations.map(Rotations::only),
            Some(Rotation::Discrete { angles }) => Some(Rotations::only(angles)),
            Some(Rotation::Stepped { step }) => Some(Rotations::range(0.0, 360.0, 360.0 / (360.0 / step).round())),
            Some(Rotation::Continuous) => None,
        };
        Ok(Piece {
            name: self.name.unwrap_or_else(|| id.clone()),
            quantity: self.demand.0,
            rotations: rotations.transpose().map_err(here)?,
            mirroring: axis.map_or(Mirroring::Never, |_| Mirroring::Optional),
            one_way: axis == Some(0.0),
            min_quality: self.min_quality.map(|least| least.0),
            ..Piece::new(&id, shape)
        })
    }
}

impl Bin {
    fn into_stock(self, unit: f64) -> Result<Stock> {
        let id = String::from(self.id);
        let rings =
            |shape: Shape, holes| shape.into_rings(holes, unit).map_err(|error| error.at(format!("bin `{id}`")));
        let zone = |zone: GradedShape| {
            rings(zone.shape, zone.holes).map(|(outline, holes)| Zone { quality: zone.quality.0, outline, holes })
        };
        let zones = self.zones.into_iter().flatten().map(zone).collect::<Result<_>>()?;
        let (outline, holes) = rings(self.shape, Vec::new())?;
        Ok(Stock { holes, zones, count: self.stock.map(|count| count.0), cost: self.cost, ..Stock::new(id, outline) })
    }
}

impl Shape {
    /// The outline and the holes.
    fn into_rings(self, more_holes: Vec<Points>, unit: f64) -> Result<(Ring, Vec<Ring>)> {
        let (outer, inner) = match self {
            Self::Rectangle { x_min, y_min, width, height } => {
                if width <= 0.0 || height <= 0.0 {
                    return Err(Error::new("its rectangle has no area", "give a width and height above zero"));
                }
                let corners = Ring::rectangle(Rect::new(x_min, y_min, x_min + width, y_min + height));
                (corners.points().iter().map(|&corner| corner.into()).collect(), Vec::new())
            }
            Self::SimplePolygon(outer) => (outer, Vec::new()),
            Self::Polygon { outer, inner } => (outer, inner),
        };
        let ring = |points: Points| {
            let ring = Ring::new(points.into_iter().map(|(x, y)| (x * unit, y * unit)));
            check_coordinates(&ring).map(|()| ring)
        };
        Ok((ring(outer)?, inner.into_iter().chain(more_holes).map(ring).collect::<Result<_>>()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIANGLE: &str = r#"{"type": "simple_polygon", "data": [[0.1, 0], [9, 0], [0.1, 9], [0.1, 0]]}"#;

    fn item(fields: &str, shape: &str) -> Result<Piece> {
        let text =
            format!(r#"{{"strip_height": 40, "items": [{{"id": 7.0, "demand": 2, {fields} "shape": {shape}}}]}}"#);
        read(&text, 1.0).map(|mut reading| reading.pieces.remove(0))
    }

    #[test]
    fn an_item_keeps_its_id_coordinates_and_angles() {
        let piece = item("", TRIANGLE).unwrap();
        assert_eq!((&*piece.id, piece.quantity, piece.shape.bounds().x0, piece.rotations), ("7", 2, 0.1, None));
        assert_eq!(item(r#""allowed_orientations": null,"#, TRIANGLE).unwrap().rotations, None);
        let fixed = item(r#""allowed_orientations": [],"#, TRIANGLE).unwrap().rotations.unwrap();
        assert_eq!(fixed.listed(), Some(&[0.0][..]));
        let turning = |mode: &str| {
            item(&format!(r#""orientation": {{"rotation": {{"mode": {mode}}}}},"#), TRIANGLE).unwrap().rotations
        };
        assert_eq!(turning(r#""discrete", "angles": [180]"#).unwrap().listed(), Some(&[180.0][..]));
        assert_eq!(turning(r#""stepped", "step": 120"#).unwrap().listed(), Some(&[0.0, 120.0, 240.0][..]));
        assert_eq!(turning(r#""continuous""#), None);
    }

    #[test]
    fn a_hole_across_the_outline_is_subtracted() {
        let data = r#"{"outer": [[0,0],[10,0],[10,10],[0,10]], "inner": [[[8,2],[14,2],[14,5],[8,5]]]}"#;
        let shape = item("", &format!(r#"{{"type": "polygon", "data": {data}}}"#)).unwrap().shape;
        assert!((shape.area() - 94.0).abs() < 1e-9 && shape.holes().is_empty());
    }

    #[test]
    fn bins_keep_their_count_cost_and_zones() {
        let sheet = r#"{"type": "rectangle", "data": {"x_min": 1, "y_min": 2, "width": 30, "height": 20}}"#;
        let zones = format!(r#"[{{"quality": 2, "shape": {TRIANGLE}}}]"#);
        let text = format!(r#"{{"bins": [{{"id": 0, "stock": 3, "cost": 5, "shape": {sheet}, "zones": {zones}}}]}}"#);
        let material = read(&text, 1.0).unwrap().material.unwrap();
        let stock = &material.stock()[0];
        assert_eq!((stock.count, stock.cost, stock.zones[0].quality), (Some(3), Some(5.0), 2));
        assert_eq!(stock.outline.bounds(), Rect::new(1.0, 2.0, 31.0, 22.0));
    }

    #[test]
    fn a_misspelt_field_is_named() {
        let text =
            format!(r#"{{"items": [{{"id": 0, "demand": 1, "dxf": "", "orientations": [], "shape": {TRIANGLE}}}]}}"#);
        assert_eq!(read(&text, 1.0).unwrap().warnings, ["the field `orientations` is not read"]);
    }

    #[test]
    fn bad_shapes_are_named() {
        for (points, cause) in [("[0,0],[1,1]", "no area"), ("[0,0],[1e300,0],[0,1]", "limit"), ("[0,NaN]", "line 1")] {
            let error = item("", &format!(r#"{{"type": "simple_polygon", "data": [{points}]}}"#)).unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}
