//! SVG drawings, at true size and with their true curves.
//!
//! usvg settles what is drawn, where and in what paint: inheritance, clones, nested viewports.
//! But it works in f32 and turns arcs into Béziers, so it is given a [`stand_in`] document whose
//! shapes only point back to the originals, and the geometry is read from those in f64.

mod cascade;
mod css;
#[cfg(test)]
mod css_tests;
mod lettering;
mod lineage;
mod page;
mod paint;
mod ruler;
mod shape;
mod stand_in;
mod survey;
#[cfg(test)]
mod tests;
mod transform;

use std::collections::BTreeMap;

use roxmltree::Node;

use lettering::Typesetter;
use lineage::Lineage;
use page::Page;
use ruler::Ruler;
use stand_in::StandIn;
use survey::Survey;

use super::drawing::{Drawing, StyledCurve};
use super::xml;
use crate::geometry::Affine;
use crate::model::Style;
use crate::{Result, limits};

/// Reads a drawing. `unit` overrides the millimetres in one unit of its `viewBox`.
pub fn read(bytes: &[u8], unit: Option<f64>) -> Result<Drawing> {
    let text = xml::decode(bytes);
    let document = xml::parse(&text, "svg")?;
    let survey = Survey::of(&document)?;
    let page = Page::of(document.root_element(), unit)?;
    let ruler = Ruler { survey: &survey, page: &page, clone: None };
    let stand_in = StandIn::of(ruler)?;
    let mut walk = Walk { stand_in: &stand_in, drawing: Drawing::default(), skipped: BTreeMap::new() };
    let top = Context { ruler, transform: page.to_millimetres, lineage: Lineage::default(), is_transparent: false };
    walk.group(stand_in.tree.root(), &top)?;

    let Walk { mut drawing, skipped, .. } = walk;
    drawing.warnings.extend(page.guess.iter().chain(&survey.warnings).cloned());
    for (what, (first, count)) in skipped {
        drawing.warnings.push(format!("skipped {what}: {count}, the first on {}", xml::line_of(first)));
    }
    drawing.warnings.extend(paint::drop_unpainted(&mut drawing.curves));
    Ok(Drawing { producer: page.producer, page: page.bounds, ..drawing })
}

/// Goes through usvg's tree, gathering the originals of what it draws.
struct Walk<'a> {
    stand_in: &'a StandIn<'a>,
    drawing: Drawing,
    /// The first and the number of each kind.
    skipped: BTreeMap<&'static str, (Node<'a, 'a>, usize)>,
}

/// What a shape takes from the groups round it.
#[derive(Clone)]
struct Context<'a> {
    ruler: Ruler<'a>,
    /// To millimetres.
    transform: Affine,
    lineage: Lineage,
    is_transparent: bool,
}

impl<'a> Walk<'a> {
    fn group(&mut self, group: &usvg::Group, outer: &Context<'a>) -> Result<()> {
        let mut context = outer.clone();
        context.transform *= self.stand_in.exact(group.transform());
        context.is_transparent |= group.opacity().get() == 0.0;
        if let Some(node) = self.stand_in.original_group(group) {
            context.lineage = outer.lineage.within(node, outer.ruler.page.producer);
            if let Some(copies) = node.attribute("data-quantity") {
                let fold = if node.attribute("data-on-fold") == Some("true") { " on fold" } else { "" };
                self.note(&context.lineage, format!("Cut {copies}{fold}"));
            }
            self.drawing.style = context.lineage.design.clone().or(self.drawing.style.take());
            context.ruler.clone = Some(node).filter(|&node| survey::name(node) == "use").or(outer.ruler.clone);
        }
        for child in group.children() {
            match child {
                usvg::Node::Group(group) => self.group(group, &context)?,
                usvg::Node::Path(path) => {
                    let Some(node) = self.stand_in.original_shape(path) else { continue };
                    self.leaf(path, node, &context).map_err(|error| error.at(xml::line_of(node)))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn leaf(&mut self, path: &usvg::Path, node: Node<'a, 'a>, context: &Context<'a>) -> Result<()> {
        let is_hidden = !path.is_visible() && (path.fill().is_some() || path.stroke().is_some());
        let lineage = context.lineage.within(node, context.ruler.page.producer);
        match node.tag_name().name() {
            _ if is_hidden => {}
            "image" => self.skip("images, which have no outline", node),
            "text" | "flowRoot" if context.is_transparent => {}
            "text" | "flowRoot" => {
                let texts = Typesetter(context.ruler).set(node, context.transform, &lineage.layer)?;
                texts.iter().for_each(|text| self.note(&lineage, text.content.clone()));
                self.drawing.texts.extend(texts);
            }
            _ => self.shape(path, node, context, lineage)?,
        }
        Ok(())
    }

    fn shape(&mut self, path: &usvg::Path, node: Node<'a, 'a>, context: &Context<'a>, lineage: Lineage) -> Result<()> {
        let Some(curves) = shape::curves(node, &context.ruler)? else {
            self.skip("shapes of negative size", node);
            return Ok(());
        };
        let Drawing { curves: drawn, points, .. } = &mut self.drawing;
        limits::ENTITIES.check((drawn.len() + points.len() + curves.len()) as u64)?;
        let id = lineage.plain_name.clone().filter(|plain| lineage.name.as_ref() != Some(plain));
        let Lineage { layer, name, mut tags, is_lettering, .. } = lineage;
        let paint = || paint::style(path, survey::name(node) != "line", context.transform);
        let style = Style { layer, ..if context.is_transparent { Style::default() } else { paint() } };
        tags.extend(style.dashes.is_some().then(|| "dashed".into()));
        let figure = Some(drawn.len() as u32);
        // In our own files a filled piece is one path, whose first subpaths are its holes.
        let holes = node.attribute("data-hornero-holes").and_then(|count| count.parse().ok()).unwrap_or(0);
        let mut hole_tags = tags.clone();
        hole_tags.iter_mut().filter(|tag| *tag == "outline").for_each(|tag| *tag = "hole".into());
        for (index, curve) in curves.into_iter().enumerate() {
            let tags = if index < holes { &hole_tags } else { &tags };
            // With no stroke, all that shows is the edge of the fill, which is closed.
            let curve = if style.bare_fill().is_some() { shape::filled(curve) } else { curve };
            let (curve, name, tags) = (curve.transformed(context.transform), name.clone(), tags.clone());
            shape::check(&curve)?;
            if curve.as_dot().is_none() {
                drawn.push(StyledCurve {
                    curve,
                    style: style.clone(),
                    name,
                    id: id.clone(),
                    tags,
                    figure,
                    is_lettering,
                });
            } else if style.colour.is_some() && paint::shows_dots(path) {
                let style = Style::new(style.layer.clone(), style.colour);
                points.push(StyledCurve { name, tags, ..StyledCurve::new(curve, style) });
            }
        }
        Ok(())
    }

    fn note(&mut self, lineage: &Lineage, words: String) {
        if let Some(name) = lineage.name.clone().filter(|_| lineage.is_in_piece) {
            self.drawing.notes.entry(name).or_default().push(words);
        }
    }

    fn skip(&mut self, what: &'static str, node: Node<'a, 'a>) {
        self.skipped.entry(what).or_insert((node, 0)).1 += 1;
    }
}
