//! Text, as strings with a place and a size. usvg keeps none unless it has fonts to draw it with.

use roxmltree::Node;
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass};
use svgtypes::{Color, Length, LengthListParser};

use super::page::Page;
use super::shape;
use super::survey::{Survey, name};
use crate::Result;
use crate::geometry::{Affine, Point, Vec2};
use crate::model::{Style, Text};

/// The height of a capital and the width of an average letter, as shares of the font size.
const CAPITAL: f64 = 0.72;
const LETTER: f64 = 0.56;

pub struct Typesetter<'a> {
    survey: &'a Survey<'a>,
    page: &'a Page,
}

/// Letters on one baseline, in user units.
struct Line<'a> {
    content: String,
    at: Point,
    along: Vec2,
    /// The element that holds its first letter, and so styles it.
    styled_by: Node<'a, 'a>,
}

impl<'a> Typesetter<'a> {
    pub fn new(survey: &'a Survey<'a>, page: &'a Page) -> Self {
        Self { survey, page }
    }

    /// The lines of a `text` element, or of an old Inkscape `flowRoot`.
    pub fn set(&self, text: Node<'a, 'a>, transform: Affine, layer: &Option<String>) -> Result<Vec<Text>> {
        let mut lines: Vec<Line<'a>> = Vec::new();
        let (mut at, mut along, mut starts_line) = (Point::ZERO, Vec2::new(1.0, 0.0), true);
        for node in text.descendants() {
            let before = at;
            match (name(node), node.parent_element()) {
                ("text" | "tspan" | "rect", _) => at = self.moved(node, at),
                ("flowPara", _) => at.y += 1.25 * self.font_size(node),
                ("textPath", _) => (at, along) = self.on_path(node)?.unwrap_or((at, along)),
                (_, Some(parent)) if node.is_text() && !matches!(name(parent), "title" | "desc") => {
                    let letters = node.text().unwrap_or_default();
                    if starts_line && !letters.trim().is_empty() {
                        lines.push(Line { content: String::new(), at, along, styled_by: parent });
                        starts_line = false;
                    }
                    lines.last_mut().into_iter().for_each(|line| line.content += letters);
                }
                _ => {}
            }
            starts_line |= at.y != before.y;
        }
        let texts = lines.into_iter().map(|line| self.placed(line, transform, layer));
        Ok(texts.filter(|text| text.at.is_finite() && text.height.is_finite() && text.height > 0.0).collect())
    }

    fn moved(&self, node: Node<'_, '_>, at: Point) -> Point {
        let first = |key: &str| {
            let length = LengthListParser::from(node.attribute(key)?).next()?.ok()?;
            let whole = if key.starts_with('d') { self.font_size(node) } else { self.page.viewport.x };
            Some(self.page.user_units(length, whole))
        };
        let shift = Vec2::new(first("dx").unwrap_or(0.0), first("dy").unwrap_or(0.0));
        Point::new(first("x").unwrap_or(at.x), first("y").unwrap_or(at.y)) + shift
    }

    /// Text on a path is set straight, from its start along the path's direction there.
    fn on_path(&self, node: Node<'_, '_>) -> Result<Option<(Point, Vec2)>> {
        let data = self.survey.target(node).and_then(|path| path.attribute("d")).unwrap_or_default();
        let curves = shape::path(data)?;
        let chords: Vec<(Point, Vec2)> = curves
            .iter()
            .flat_map(|curve| &curve.segments)
            .map(|step| (step.start(), step.end() - step.start()))
            .collect();
        let offset = node.attribute("startOffset").and_then(|text| text.parse().ok()).unwrap_or(Length::zero());
        let mut left = self.page.user_units(offset, chords.iter().map(|(_, chord)| chord.hypot()).sum());
        for (from, chord) in chords {
            if left < chord.hypot() {
                return Ok(Some((from + chord.normalize() * left, chord.normalize())));
            }
            left -= chord.hypot();
        }
        Ok(None)
    }

    fn placed(&self, line: Line<'_>, transform: Affine, layer: &Option<String>) -> Text {
        let content = line.content.split_whitespace().collect::<Vec<_>>().join(" ");
        let size = self.font_size(line.styled_by);
        let inherited = |property: &str| line.styled_by.ancestors().find_map(|node| self.declared(node, property));
        let width = LETTER * size * content.chars().count() as f64;
        let back = match inherited("text-anchor").as_deref() {
            Some("middle") => width / 2.0,
            Some("end") => width,
            _ => 0.0,
        };
        let drop = match inherited("dominant-baseline").as_deref() {
            Some("hanging" | "text-before-edge") => CAPITAL * size,
            Some("middle" | "central") => CAPITAL * size / 2.0,
            _ => 0.0,
        };
        let start = line.at - line.along * back + line.along.turn_90() * drop;
        let baseline = transform * (start + line.along) - transform * start;
        let colour = ["fill", "stroke"].into_iter().find_map(|paint| inherited(paint)?.parse::<Color>().ok());
        Text {
            content,
            at: transform * start,
            height: CAPITAL * size * transform.determinant().abs() / baseline.hypot(),
            angle: baseline.atan2().to_degrees(),
            style: Style::new(layer.clone(), Some(colour.map_or([0; 3], |c| [c.red, c.green, c.blue]))),
            setting: None,
        }
    }

    fn font_size(&self, node: Node<'_, '_>) -> f64 {
        const DEFAULT: f64 = 12.0;
        let stated = |node| self.declared(node, "font-size")?.parse::<Length>().ok();
        let sizes: Vec<Length> = node.ancestors().filter_map(stated).collect();
        sizes.into_iter().rev().fold(DEFAULT, |outer, size| self.page.user_units(size, outer))
    }

    /// A property as set on this very element: by its `style`, a style sheet or an attribute.
    fn declared(&self, node: Node<'_, '_>, property: &str) -> Option<String> {
        let inline = DeclarationTokenizer::from(node.attribute("style").unwrap_or_default());
        let rules = self.survey.style_sheet.rules.iter().filter(|rule| rule.selector.matches(&Styled(node)));
        let declarations = rules.flat_map(|rule| rule.declarations.iter().copied()).chain(inline);
        let last = declarations.filter(|declaration| declaration.name == property).last();
        last.map(|declaration| declaration.value).or(node.attribute(property)).map(|value| value.trim().to_owned())
    }
}

struct Styled<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Styled<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
