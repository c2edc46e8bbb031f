//! ESICUP's nesting XML: a board, and a lot of pieces made of polygons.

use std::collections::HashMap;
use std::str::FromStr;

use roxmltree::Node;

use super::reading::{PieceReading, shape_of};
use super::text::excerpt;
use super::xml;
use crate::geometry::{Point, Polygon, Region, Ring};
use crate::model::{Material, Piece, Rotations, Stock, check_coordinates};
use crate::{Error, Result, limits};

const REMEDY: &str = "correct the file; docs/formats/esicup-xml.md says what is read";

/// The file's polygons by id, and the size of its unit.
struct Polygons<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    unit: f64,
    vertices_used: u64,
}

/// Reads a problem whose numbers count units of `unit` millimetres.
pub fn read(bytes: &[u8], unit: f64) -> Result<PieceReading> {
    let text = xml::decode(bytes);
    let document = xml::parse(&text, "nesting")?;
    let root = document.root_element();
    let listed = children(root, "polygons").flat_map(|list| children(list, "polygon"));
    let by_id = listed.filter_map(|polygon| Some((polygon.attribute("id")?, polygon))).collect();
    let mut polygons = Polygons { by_id, unit, vertices_used: 0 };
    let mut pieces_in = |list: &'static str| -> Result<Vec<Piece>> {
        let lists = children(root, "problem").flat_map(|problem| children(problem, list));
        let nodes = lists.flat_map(|list| children(list, "piece"));
        nodes.map(|node| piece(node, &mut polygons).map_err(|error| error.at(xml::line_of(node)))).collect()
    };
    let (boards, pieces) = (pieces_in("boards")?, pieces_in("lot")?);
    if pieces.is_empty() {
        return Err(Error::new("its `lot` has no pieces", REMEDY));
    }
    Ok(PieceReading { pieces, material: material(boards), ..PieceReading::default() })
}

/// A single rectangle stands for a strip, whose length in the file is only an upper bound.
fn material(boards: Vec<Piece>) -> Option<Material> {
    if let [Piece { quantity: 1, shape, .. }] = &boards[..]
        && let Some(strip) = shape.as_rectangle()
    {
        return Some(Material::Roll { width: strip.height() });
    }
    let stock = |board: Piece| Stock {
        holes: board.shape.holes().to_vec(),
        count: Some(board.quantity),
        ..Stock::new(board.id, board.shape.outline().clone())
    };
    (!boards.is_empty()).then(|| Material::Stock(boards.into_iter().map(stock).collect()))
}

fn piece(node: Node<'_, '_>, polygons: &mut Polygons<'_>) -> Result<Piece> {
    let (mut solids, mut holes) = (Vec::new(), Vec::new());
    for component in children(node, "component") {
        let is_hole = attribute(component, "type", Some(0))? < 0;
        if is_hole { &mut holes } else { &mut solids }.push(polygons.ring(component)?);
    }
    let angles = children(node, "orientation").flat_map(|list| children(list, "enumeration"));
    let angles: Vec<f64> = angles.map(|angle| attribute(angle, "angle", None)).collect::<Result<_>>()?;
    let intervals = children(node, "orientation").flat_map(|list| children(list, "interval"));
    if let Some(interval) = intervals.into_iter().next() {
        return Err(Error::new("an `interval` of angles is not read", "list the angles").at(xml::line_of(interval)));
    }
    Ok(Piece {
        quantity: attribute(node, "quantity", Some(1))?,
        rotations: (!angles.is_empty()).then(|| Rotations::only(angles)).transpose()?,
        ..Piece::new(attribute::<String>(node, "id", None)?, united(solids, holes)?)
    })
}

fn united(mut solids: Vec<Ring>, mut holes: Vec<Ring>) -> Result<Polygon> {
    if solids.len() > 1 {
        let union = Region::enclosed_by(&solids);
        let [whole] = union.polygons() else {
            return Err(Error::new("its components do not form one shape", "make a piece of each"));
        };
        solids = vec![whole.outline().clone()];
        holes.extend_from_slice(whole.holes());
    }
    shape_of(solids.pop().unwrap_or_default(), holes)
}

impl Polygons<'_> {
    fn ring(&mut self, component: Node<'_, '_>) -> Result<Ring> {
        let id: String = attribute(component, "idPolygon", None)?;
        let missing = || Error::new(format!("there is no polygon `{}`", excerpt(&id)), REMEDY);
        let polygon = *self.by_id.get(&*id).ok_or_else(missing)?;
        let (dx, dy): (f64, f64) =
            (attribute(component, "xOffset", Some(0.0))?, attribute(component, "yOffset", Some(0.0))?);
        let corner = |segment: Node<'_, '_>| {
            let (x, y): (f64, f64) = (attribute(segment, "x0", None)?, attribute(segment, "y0", None)?);
            Ok(Point::new((x + dx) * self.unit, (y + dy) * self.unit))
        };
        let segments = children(polygon, "lines").flat_map(|lines| children(lines, "segment"));
        let corners: Vec<Point> = segments.map(corner).collect::<Result<_>>()?;
        self.vertices_used += corners.len() as u64;
        limits::DRAWING_SEGMENTS.check(self.vertices_used)?;
        let ring = Ring::new(corners);
        check_coordinates(&ring).map(|()| ring)
    }
}

fn children<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

fn attribute<T: FromStr>(node: Node<'_, '_>, name: &str, default: Option<T>) -> Result<T> {
    let fault = |problem: String| Error::new(problem, REMEDY).at(xml::line_of(node));
    match node.attribute(name) {
        Some(text) => text.trim().parse().map_err(|_| fault(format!("`{}` is not a valid `{name}`", excerpt(text)))),
        None => default.ok_or_else(|| fault(format!("`{name}` is missing"))),
    }
}
