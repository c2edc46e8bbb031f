//! Text, as strings with a place and a size. usvg keeps none unless it has fonts to draw it with.

use roxmltree::Node;
use svgtypes::{Color, Length, LengthListParser};

use super::ruler::Ruler;
use super::shape;
use super::survey::name;
use crate::Result;
use crate::geometry::{Affine, Point, Vec2};
use crate::model::{Anchor, Setting, Style, Text};

/// The height of a capital, as a share of the font size.
const CAPITAL: f64 = 0.72;

/// Every text carries a copy of its font's name.
const MOST_LETTERS: usize = 255;

pub struct Typesetter<'a>(pub Ruler<'a>);

/// Letters on one baseline, in user units.
struct TextLine<'a> {
    content: String,
    at: Point,
    along: Vec2,
    /// The element that holds its first letter, and so styles it.
    styled_by: Node<'a, 'a>,
}

impl<'a> Typesetter<'a> {
    /// The lines of a `text` element, or of an old Inkscape `flowRoot`.
    pub fn set(&self, text: Node<'a, 'a>, transform: Affine, layer: &Option<String>) -> Result<Vec<Text>> {
        let mut lines: Vec<TextLine<'a>> = Vec::new();
        let (mut at, mut along, mut starts_line) = (Point::ZERO, Vec2::new(1.0, 0.0), true);
        for node in text.descendants() {
            let before = at;
            match (name(node), node.parent_element()) {
                ("text" | "tspan" | "rect", _) => at = self.moved(node, at),
                ("flowPara", _) => at.y += 1.25 * self.0.font_size(node),
                ("textPath", _) => (at, along) = self.on_path(node)?.unwrap_or((at, along)),
                (_, Some(parent)) if node.is_text() && !matches!(name(parent), "title" | "desc") => {
                    let letters = node.text().unwrap_or_default();
                    if starts_line && !letters.trim().is_empty() {
                        lines.push(TextLine { content: String::new(), at, along, styled_by: parent });
                        starts_line = false;
                    }
                    lines.last_mut().into_iter().for_each(|line| line.content += letters);
                }
                _ => {}
            }
            starts_line |= at.y != before.y;
        }
        let texts = lines.into_iter().filter_map(|line| self.placed(line, transform, layer));
        Ok(texts.filter(|text| text.at.is_finite() && text.height.is_finite() && text.height > 0.0).collect())
    }

    fn moved(&self, node: Node<'a, 'a>, at: Point) -> Point {
        let first = |key: &str| {
            let length = LengthListParser::from(node.attribute(key)?).next()?.ok()?;
            Some(self.0.along(node, key, length))
        };
        let shift = Vec2::new(first("dx").unwrap_or(0.0), first("dy").unwrap_or(0.0));
        Point::new(first("x").unwrap_or(at.x), first("y").unwrap_or(at.y)) + shift
    }

    /// Text on a path is set straight, from its start along the path's direction there.
    fn on_path(&self, node: Node<'_, '_>) -> Result<Option<(Point, Vec2)>> {
        let data = self.0.survey.target(node).and_then(|path| path.attribute("d")).unwrap_or_default();
        let curves = shape::path(data)?;
        let chords: Vec<(Point, Vec2)> = curves
            .iter()
            .flat_map(|curve| &curve.segments)
            .map(|step| (step.start(), step.end() - step.start()))
            .collect();
        let offset = node.attribute("startOffset").and_then(|text| text.parse().ok()).unwrap_or(Length::zero());
        let mut left = self.0.page.user_units(offset, chords.iter().map(|(_, chord)| chord.hypot()).sum());
        for (from, chord) in chords {
            if left < chord.hypot() {
                return Ok(Some((from + chord.normalize() * left, chord.normalize())));
            }
            left -= chord.hypot();
        }
        Ok(None)
    }

    /// `None` if the letters have no paint that shows.
    fn placed(&self, line: TextLine<'a>, transform: Affine, layer: &Option<String>) -> Option<Text> {
        let content = line.content.split_whitespace().collect::<Vec<_>>().join(" ");
        let inherited = |property: &str| self.0.survey.inherited(line.styled_by, property);
        let paint = |kind: &str, default: &str| {
            let paint = Some(inherited(kind).unwrap_or(default)).filter(|&paint| paint != "none")?;
            let colour = paint.parse().unwrap_or(Color::black());
            let opacity = inherited(&format!("{kind}-opacity")).and_then(|opacity| opacity.parse::<Length>().ok());
            (colour.alpha > 0 && opacity.is_none_or(|opacity| opacity.number > 0.0)).then_some(colour)
        };
        let colour = paint("fill", "black").or_else(|| paint("stroke", "none"))?;
        let (height, setting) = (CAPITAL * self.0.font_size(line.styled_by), self.setting(line.styled_by));
        let setting = setting.measuring(&content);
        let drop = match inherited("dominant-baseline") {
            Some("hanging" | "text-before-edge") => 1.0,
            Some("middle" | "central") => 0.5,
            _ => 0.0,
        };
        let back = line.along * (setting.length * setting.anchor.share());
        let start = line.at + (line.along.turn_90() * drop - back) * height;
        // The page's y runs down, so letters that stand upright on it are mirrored in user units.
        let flip = Affine::FLIP_Y;
        let text = Text {
            style: Style::new(layer.clone(), Some([colour.red, colour.green, colour.blue])),
            setting: Some(setting),
            ..Text::new(content, flip * start, height, -line.along.atan2().to_degrees())
        };
        Some(text.transformed(transform * flip))
    }

    fn setting(&self, node: Node<'a, 'a>) -> Setting {
        let inherited = |property: &str| self.0.survey.inherited(node, property);
        let is_bold =
            |weight: &str| weight.starts_with("bold") || weight.parse().is_ok_and(|weight: f64| weight >= 600.0);
        Setting {
            font: inherited("font-family").map(|family| family.chars().take(MOST_LETTERS).collect()),
            bold: inherited("font-weight").is_some_and(is_bold),
            italic: inherited("font-style").is_some_and(|style| style != "normal"),
            anchor: match inherited("text-anchor") {
                Some("middle") => Anchor::Middle,
                Some("end") => Anchor::End,
                _ => Anchor::Start,
            },
            ..Setting::default()
        }
    }
}
