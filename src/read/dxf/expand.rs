//! Replaces each INSERT by its block, once it is known that the result will be of a sane size.

use std::collections::{BTreeMap, HashMap};

use super::colour::{EntityColour, Ink};
use super::document::{Block, Document};
use super::entity::{Entity, EntityShape, Insert, PointEntity};
use crate::geometry::{Affine, Curve, Segment, Vec2};
use crate::model::{Fill, Style, Text};
use crate::read::drawing::{Drawing, StyledCurve};
use crate::read::text::excerpt;
use crate::{Error, Result, limits};

/// What some entities show, in millimetres.
#[derive(Clone, Default)]
pub struct Expanded {
    pub drawing: Drawing,
    /// The drawing's points, with all that a POINT says.
    pub point_entities: Vec<(PointEntity, Style)>,
    /// How many entities were left out, by kind or reason.
    pub skipped: BTreeMap<String, usize>,
}

/// What an INSERT passes on to the entities of its block.
#[derive(Clone, Copy)]
struct Inherited<'a> {
    transform: Affine,
    layer: Option<&'a str>,
    ink: Option<Ink>,
    line_type: Option<&'a str>,
    /// In millimetres.
    unit: f64,
    name: Option<&'a str>,
}

impl Document {
    /// Refuses a drawing whose blocks hold themselves or multiply past the limits.
    pub fn check_size(&self) -> Result<()> {
        self.size_of(&self.entities, 0, &mut HashMap::new()).map(drop)
    }

    /// `known` holds `None` for a block that is still being measured.
    fn size_of<'a>(
        &'a self,
        entities: &[Entity],
        depth: u64,
        known: &mut HashMap<&'a str, Option<ExpandedSize>>,
    ) -> Result<ExpandedSize> {
        let mut total = ExpandedSize::default();
        for entity in entities {
            let size = match &entity.shape {
                EntityShape::Insert(insert) => match self.block(&insert.block) {
                    Some(block) => self.size_of_block(block, depth + 1, known)?.repeated(insert),
                    None => ExpandedSize::one(0),
                },
                EntityShape::Curve(curve) => ExpandedSize::one(vertices(curve)),
                EntityShape::Hatch(curves, pattern) => {
                    // Each boundary carries a copy of the pattern.
                    let rulings = pattern.iter().flat_map(|pattern| &pattern.rulings);
                    let terms: usize = rulings.map(|ruling| 1 + ruling.dashes.len() / 8).sum();
                    ExpandedSize::one(curves.iter().map(|curve| vertices(curve) + terms).sum())
                }
                EntityShape::Texts(texts) => ExpandedSize::one(texts.iter().map(|text| 1 + text.content.len()).sum()),
                EntityShape::Faulty(error) if !self.is_hidden(entity, &entity.layer) => return Err(error.clone()),
                EntityShape::Point(_) | EntityShape::Skipped(_) | EntityShape::Faulty(_) => ExpandedSize::one(0),
            };
            total.entities = total.entities.saturating_add(size.entities);
            total.vertices = total.vertices.saturating_add(size.vertices);
            total.depth = total.depth.max(size.depth);
            limits::NESTING_DEPTH.check(total.depth)?;
            limits::ENTITIES.check(total.entities)?;
            limits::JOB_VERTICES.check(total.vertices)?;
        }
        Ok(total)
    }

    fn size_of_block<'a>(
        &'a self,
        block: &'a Block,
        depth: u64,
        known: &mut HashMap<&'a str, Option<ExpandedSize>>,
    ) -> Result<ExpandedSize> {
        let here = |error: Error| error.at(format!("block `{}`", excerpt(&block.name)));
        limits::NESTING_DEPTH.check(depth).map_err(here)?;
        let size = match known.insert(&block.name, None) {
            Some(Some(size)) => size,
            Some(None) => return Err(here(Error::new("the block is inserted inside itself", "remove that INSERT"))),
            None => self.size_of(&block.entities, depth, known).map_err(here)?,
        };
        known.insert(&block.name, Some(size));
        Ok(size)
    }

    /// `entities` must be among those that passed [`Self::check_size`].
    pub fn expand(&self, entities: &[Entity], unit: f64) -> Expanded {
        self.expand_moved(entities, unit, Affine::IDENTITY)
    }

    /// The same, with `transform` applied in the file's units.
    pub fn expand_moved(&self, entities: &[Entity], unit: f64, transform: Affine) -> Expanded {
        let mut out = Expanded::default();
        let top = Inherited {
            transform: Affine::scale(unit) * transform,
            layer: None,
            ink: None,
            line_type: None,
            unit,
            name: None,
        };
        entities.iter().for_each(|entity| self.draw(entity, top, &mut out));
        // A hatch usually repeats an outline, and of two copies the first is the one that is cut.
        out.drawing.curves.sort_by_key(|drawn| drawn.figure.is_some());
        out
    }

    /// A layer that is off hides only its own entities, but a frozen one hides whole blocks.
    fn is_hidden(&self, entity: &Entity, layer: &str) -> bool {
        let layer = self.tables.layers.get(&layer.to_uppercase());
        layer.is_some_and(|layer| layer.frozen || (layer.off && !matches!(entity.shape, EntityShape::Insert(_))))
    }

    /// The layer, colour and line type that an entity shows in, or passes on.
    fn resolved<'a>(&'a self, entity: &'a Entity, from: Inherited<'a>) -> Inherited<'a> {
        let layer_name = from.layer.filter(|_| entity.layer == "0").unwrap_or(&entity.layer);
        let layer = self.tables.layers.get(&layer_name.to_uppercase());
        let ink = match (entity.colour, layer.map(|layer| layer.colour)) {
            (EntityColour::Own(ink), _) | (EntityColour::ByLayer, Some(EntityColour::Own(ink))) => Some(ink),
            (EntityColour::ByBlock, _) => from.ink,
            (EntityColour::ByLayer, _) => None,
        };
        let line_type = match entity.line_type.as_deref() {
            Some("BYBLOCK") => from.line_type,
            own => own.or(layer.map(|layer| layer.line_type.as_str())),
        };
        Inherited { layer: Some(layer_name), ink, line_type, ..from }
    }

    fn draw(&self, entity: &Entity, from: Inherited, out: &mut Expanded) {
        let own = self.resolved(entity, from);
        let layer = own.layer.unwrap_or_default();
        if self.is_hidden(entity, layer) {
            return out.skip(format!("on the hidden layer `{}`", excerpt(layer)));
        }
        let style = Style {
            colour_index: own.ink.and_then(|ink| ink.index),
            ..Style::new(Some(layer.to_owned()), own.ink.map(|ink| ink.rgb))
        };
        let ours = entity.provenance.as_ref();
        let styled = |curve: &Curve, style: Style, tag: Option<&str>| StyledCurve {
            name: ours.map(|ours| ours.piece.as_str()).or(from.name).map(String::from),
            tags: tag.into_iter().chain(ours.map(|ours| ours.role.as_str())).map(String::from).collect(),
            ..StyledCurve::new(curve.transformed(from.transform), style)
        };
        match &entity.shape {
            EntityShape::Curve(curve) => {
                let dashes =
                    own.line_type.and_then(|name| self.tables.dashes(name, entity.line_type_scale * from.unit));
                let tag = dashes.is_some().then_some("dashed");
                out.drawing.curves.push(styled(curve, Style { dashes, ..style }, tag));
            }
            EntityShape::Hatch(curves, pattern) => {
                let fill = Fill { colour: style.colour.unwrap_or_default(), even_odd: true, bare: true };
                let style = Style { fill: Some(fill), hatching: pattern.clone(), ..style }.transformed(from.transform);
                let figure = Some(out.drawing.curves.len() as u32);
                let edge = |curve| StyledCurve { figure, ..styled(curve, style.clone(), Some("hatch")) };
                out.drawing.curves.extend(curves.iter().map(edge));
            }
            EntityShape::Texts(texts) => {
                let shown = texts.iter().filter(|text| !text.content.trim().is_empty());
                let placed = |text: &Text| Text { style: style.clone(), ..text.transformed(from.transform) };
                out.drawing.texts.extend(shown.map(placed));
            }
            EntityShape::Point(point) => {
                out.drawing.points.push(styled(&Curve::dot(point.at), style.clone(), None));
                out.point_entities.push((transformed(*point, from.transform), style));
            }
            EntityShape::Insert(insert) => self.insert(insert, own, out),
            EntityShape::Skipped(what) => out.skip(what.clone()),
            EntityShape::Faulty(_) => out.skip("malformed".into()),
        }
    }

    fn insert(&self, insert: &Insert, from: Inherited, out: &mut Expanded) {
        let Some(block) = self.block(&insert.block).filter(|block| !block.external) else {
            return out.skip(format!("INSERT of `{}`, which is not in this file", excerpt(&insert.block)));
        };
        let name = if block.name.starts_with('*') { from.name } else { Some(block.name.as_str()) };
        let [(columns, across), (rows, up)] = insert.array;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let step = Affine::translate(across * f64::from(column) + up * f64::from(row));
            let transform = from.transform * step * insert.transform * Affine::translate(-block.base.to_vec2());
            block.entities.iter().for_each(|entity| self.draw(entity, Inherited { transform, name, ..from }, out));
        }
    }
}

impl Expanded {
    fn skip(&mut self, what: String) {
        *self.skipped.entry(what).or_default() += 1;
    }

    pub fn skipped_warning(&self) -> Option<String> {
        let kinds: Vec<String> = self.skipped.iter().map(|(what, count)| format!("{count} {what}")).collect();
        (!kinds.is_empty()).then(|| format!("entities skipped: {}", kinds.join(", ")))
    }
}

fn transformed(point: PointEntity, transform: Affine) -> PointEntity {
    let (at, scale) = (transform * point.at, transform.determinant().abs().sqrt());
    let turned =
        |degrees: f64| (transform * (point.at + Vec2::from_angle(degrees.to_radians())) - at).atan2().to_degrees();
    PointEntity { at, z: point.z * scale, thickness: point.thickness * scale, degrees: point.degrees.map(turned) }
}

#[derive(Clone, Copy, Default)]
struct ExpandedSize {
    entities: u64,
    vertices: u64,
    depth: u64,
}

impl ExpandedSize {
    fn one(vertices: usize) -> Self {
        Self { entities: 1, vertices: vertices as u64, depth: 0 }
    }

    /// Each copy counts too, or arrays of an empty block would be free and endless.
    fn repeated(self, insert: &Insert) -> Self {
        let copies = u64::from(insert.array[0].0) * u64::from(insert.array[1].0);
        let (entities, vertices) = ((self.entities + 1).saturating_mul(copies), self.vertices.saturating_mul(copies));
        Self { entities, vertices, depth: self.depth + 1 }
    }
}

fn vertices(curve: &Curve) -> usize {
    curve
        .segments
        .iter()
        .map(|segment| if let Segment::Spline(spline) = segment { spline.controls.len() } else { 1 })
        .sum()
}
