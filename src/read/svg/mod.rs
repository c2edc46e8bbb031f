//! SVG drawings, at true size and with their true curves.
//!
//! usvg settles what is drawn, where and in what paint: style sheets, clones, nested viewports.
//! But it works in f32 and turns arcs into Béziers, so it is given a [`stand_in`] document whose
//! shapes only point back to the originals, and the geometry is read from those in f64.

mod conventions;
mod lettering;
mod lineage;
mod page;
mod shape;
mod stand_in;
mod survey;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use roxmltree::Node;

use conventions::Element;
use lettering::Typesetter;
use lineage::Lineage;
use page::Page;
use stand_in::StandIn;
use survey::Survey;

use super::drawing::{Drawing, StyledCurve};
use super::xml;
use crate::geometry::{Affine, Curve, Point, Rect};
use crate::model::{Fill, Style, Text};
use crate::{Result, limits};

/// Reads a drawing. `unit` overrides the millimetres in one unit of its `viewBox`.
pub fn read(bytes: &[u8], unit: Option<f64>) -> Result<Drawing> {
    let text = xml::decode(bytes);
    let document = xml::parse(&text, "svg")?;
    let survey = Survey::of(&document)?;
    let page = Page::of(document.root_element(), unit)?;
    let stand_in = StandIn::of(&survey, &page)?;
    let mut walk = Walk {
        page: &page,
        stand_in: &stand_in,
        typesetter: Typesetter::new(&survey, &page),
        elements: Vec::new(),
        texts: Vec::new(),
        skipped: BTreeMap::new(),
        curve_count: 0,
    };
    walk.group(stand_in.tree.root(), page.to_millimetres, &Lineage::default())?;

    let mut warnings: Vec<String> = page.guess.iter().chain(&survey.warnings).cloned().collect();
    for (what, (first, count)) in walk.skipped {
        warnings.push(format!("skipped {what}: {count}, the first on {}", xml::line_of(first)));
    }
    let curves = conventions::apply(walk.elements, &page, &mut warnings);
    let area = Rect::from_origin_size(
        Point::ZERO,
        (page.to_millimetres.transform_rect_bbox(page.viewport.to_size().to_rect())).size(),
    );
    Ok(Drawing { curves, texts: walk.texts, warnings, producer: page.producer, page: Some(area), ..Drawing::default() })
}

/// Goes through usvg's tree, gathering the originals of what it draws.
struct Walk<'a> {
    page: &'a Page,
    stand_in: &'a StandIn<'a>,
    typesetter: Typesetter<'a>,
    elements: Vec<Element>,
    texts: Vec<Text>,
    /// The first and the number of each kind.
    skipped: BTreeMap<&'static str, (Node<'a, 'a>, usize)>,
    curve_count: u64,
}

impl<'a> Walk<'a> {
    fn group(&mut self, group: &usvg::Group, outer: Affine, lineage: &Lineage) -> Result<()> {
        let transform = outer * self.stand_in.exact(group.transform());
        let inner = self.stand_in.original_group(group).map(|node| lineage.within(node, self.page.producer));
        let lineage = inner.as_ref().unwrap_or(lineage);
        for child in group.children() {
            match child {
                usvg::Node::Group(group) => self.group(group, transform, lineage)?,
                usvg::Node::Path(path) => {
                    let Some(node) = self.stand_in.original_shape(path) else { continue };
                    let lineage = lineage.within(node, self.page.producer);
                    self.leaf(path, node, transform, lineage).map_err(|error| error.at(xml::line_of(node)))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn leaf(&mut self, path: &usvg::Path, node: Node<'a, 'a>, transform: Affine, lineage: Lineage) -> Result<()> {
        let (fill, stroke) = (path.fill().map(|fill| rgb(fill.paint())), path.stroke().map(|line| rgb(line.paint())));
        let is_hidden = !path.is_visible() && fill.or(stroke).is_some();
        match node.tag_name().name() {
            _ if is_hidden => {}
            "image" => self.skip("images, which have no outline", node),
            "text" | "flowRoot" => self.texts.extend(self.typesetter.set(node, transform, &lineage.layer)?),
            name => {
                let Some(curves) = shape::curves(node, self.page)? else {
                    self.skip("shapes of negative size", node);
                    return Ok(());
                };
                self.curve_count += curves.len() as u64;
                limits::ENTITIES.check(self.curve_count)?;
                let fill = fill.filter(|_| name != "line" || stroke.is_none());
                let even_odd = path.fill().is_some_and(|fill| fill.rule() == usvg::FillRule::EvenOdd);
                let style = Style {
                    fill: fill.map(|colour| Fill { colour, even_odd, bare: stroke.is_none() }),
                    ..Style::new(lineage.layer.clone(), stroke.or(fill))
                };
                let figure = Some(self.elements.len() as u32);
                let styled = |curve: Curve| {
                    // With no stroke, all that shows is the edge of the fill, which is closed.
                    let curve = if fill.is_some() && stroke.is_none() { shape::filled(curve) } else { curve };
                    let curve = curve.transformed(transform);
                    let (name, tags) = (lineage.name.clone(), lineage.tags.clone());
                    StyledCurve { curve, style: style.clone(), name, tags, figure, is_lettering: lineage.is_lettering }
                };
                let curves: Vec<StyledCurve> = curves.into_iter().map(styled).collect();
                curves.iter().try_for_each(|drawn| shape::check(&drawn.curve))?;
                self.elements.push(Element { curves, fill, stroke, is_lettering: lineage.is_lettering });
            }
        }
        Ok(())
    }

    fn skip(&mut self, what: &'static str, node: Node<'a, 'a>) {
        self.skipped.entry(what).or_insert((node, 0)).1 += 1;
    }
}

/// A gradient or a pattern counts as black.
fn rgb(paint: &usvg::Paint) -> [u8; 3] {
    match paint {
        usvg::Paint::Color(colour) => [colour.red, colour.green, colour.blue],
        _ => [0; 3],
    }
}
