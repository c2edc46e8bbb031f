//! A first look at the document: its ids and style sheets, and whether it is safe to expand.

use std::collections::HashMap;

use roxmltree::{Document, Node, NodeId};
use svgtypes::{PathParser, PointsParser};

use super::css;
use crate::read::text::excerpt;
use crate::read::xml;
use crate::{Error, Result, limits};

const DECLARATIONS_TO_A_TRY: usize = 16;

pub struct Survey<'a> {
    pub root: Node<'a, 'a>,
    /// The first element to bear each id.
    pub by_id: HashMap<&'a str, Node<'a, 'a>>,
    pub style_rules: Vec<css::Rule<'a>>,
    pub warnings: Vec<String>,
}

/// What an element amounts to once its clones are expanded.
#[derive(Clone, Copy, Default)]
struct Weight {
    elements: u64,
    segments: u64,
    bytes: u64,
    depth: u64,
}

impl<'a> Survey<'a> {
    pub fn of(document: &'a Document<'a>) -> Result<Self> {
        let root = document.root_element();
        let mut survey = Self { root, by_id: HashMap::new(), style_rules: Vec::new(), warnings: Vec::new() };
        for node in root.descendants() {
            if let Some(id) = node.attribute("id") {
                survey.by_id.entry(id).or_insert(node);
            }
        }
        let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
        let styles =
            root.descendants().filter(|node| name(*node) == "style" && node.attribute("type").is_none_or(is_css));
        let sheets = styles.flat_map(|node| node.children()).filter(Node::is_text).filter_map(|part| part.text());
        limits::STYLE_BYTES.check(sheets.clone().map(|text| text.len() as u64).sum())?;
        survey.style_rules = css::rules(sheets);
        let weight = survey.weigh(root, 0, &mut HashMap::new())?;
        survey.check_style_work(weight)?;
        survey.note_losses();
        Ok(survey)
    }

    /// The element that a `use` or a `textPath` refers to, if it is in this file.
    pub fn target(&self, node: Node<'_, '_>) -> Option<Node<'a, 'a>> {
        self.by_id.get(href(node)?.trim().strip_prefix('#')?).copied()
    }

    /// `known` holds `None` for the elements being weighed, which gives away a cycle.
    fn weigh(&self, node: Node<'a, 'a>, depth: u64, known: &mut HashMap<NodeId, Option<Weight>>) -> Result<Weight> {
        let here = |error: Error| error.at(xml::line_of(node));
        limits::NESTING_DEPTH.check(depth).map_err(here)?;
        if let Some(weight) = known.get(&node.id()) {
            return weight.ok_or_else(|| here(Error::new("a clone (`use`) contains itself", "unlink or delete it")));
        }
        known.insert(node.id(), None);
        let mut weight = own_weight(node);
        let target = self.target(node).filter(|_| matches!(name(node), "use" | "textPath"));
        for child in node.children().filter(Node::is_element).chain(target) {
            let inner = self.weigh(child, depth + 1, known)?;
            weight.elements += inner.elements;
            weight.segments += inner.segments;
            weight.bytes += inner.bytes;
            weight.depth = weight.depth.max(inner.depth + 1);
        }
        limits::NESTING_DEPTH.check(weight.depth).map_err(here)?;
        limits::ENTITIES.check(weight.elements).map_err(here)?;
        limits::DRAWING_SEGMENTS.check(weight.segments).map_err(here)?;
        limits::CLONED_BYTES.check(weight.bytes).map_err(here)?;
        known.insert(node.id(), Some(weight));
        Ok(weight)
    }

    /// Every rule is tried on every element, and each step of a selector on every ancestor.
    fn check_style_work(&self, weight: Weight) -> Result<()> {
        let tries = |rule: &css::Rule<'_>| {
            let steps = (rule.selector.to_string().matches(' ').count() as u64).min(weight.depth / 2);
            (0..steps).map(|step| (weight.depth - step) as f64 / (step + 1) as f64).product::<f64>()
                + (rule.declarations.len() / DECLARATIONS_TO_A_TRY) as f64
        };
        limits::STYLE_WORK.check((self.style_rules.iter().map(tries).sum::<f64>() * weight.elements as f64) as u64)
    }

    fn note_losses(&mut self) {
        let mut lost = self.root.descendants().filter(|node| name(*node) == "use" && self.target(*node).is_none());
        if let Some(first) = lost.next() {
            self.warnings.push(format!(
                "skipped clones of what is not in this file: {}, the first of `{}` on {}",
                1 + lost.count(),
                excerpt(href(first).unwrap_or_default()),
                xml::line_of(first)
            ));
        }
        if let Some(clip) = self.root.descendants().find(|node| matches!(name(*node), "clipPath" | "mask")) {
            let place = xml::line_of(clip);
            self.warnings.push(format!("clips and masks, as on {place}, are not applied: shapes are read whole"));
        }
    }
}

fn own_weight(node: Node<'_, '_>) -> Weight {
    let segments = match name(node) {
        "path" => PathParser::from(node.attribute("d").unwrap_or_default()).take_while(|step| step.is_ok()).count(),
        "polygon" | "polyline" => PointsParser::from(node.attribute("points").unwrap_or_default()).count(),
        "rect" => 4,
        _ => 0,
    };
    let texts = node.children().filter(Node::is_text).filter_map(|child| child.text());
    let bytes = node.attributes().map(|attribute| attribute.value()).chain(texts).map(str::len).sum::<usize>();
    Weight { elements: 1, segments: segments as u64, bytes: bytes as u64, depth: 0 }
}

/// An SVG element's name; empty for anything else.
pub fn name<'a>(node: Node<'a, '_>) -> &'a str {
    let tag = node.tag_name();
    if matches!(tag.namespace(), None | Some("http://www.w3.org/2000/svg")) { tag.name() } else { "" }
}

fn href<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    any_attribute(node, "href")
}

/// An attribute in whichever namespace: Inkscape's has had more than one address.
pub fn any_attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}
