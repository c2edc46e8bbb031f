//! The layer, name and tags that a shape takes from itself and from the groups round it.

use roxmltree::Node;

use super::page::Producer;
use super::survey::{any_attribute, name};

/// Bounds on what every curve carries a copy of.
const MOST_TAGS: usize = 12;
const MOST_LETTERS: usize = 100;

#[derive(Clone, Default)]
pub struct Lineage {
    pub layer: Option<String>,
    /// The innermost that a person chose.
    pub name: Option<String>,
    /// The same, whatever a sewing pattern calls its piece.
    pub plain_name: Option<String>,
    /// Labels, ids and classes, from the outside in.
    pub tags: Vec<String>,
    /// It is text that was turned into outlines.
    pub is_lettering: bool,
    /// FreeSewing's name for the garment.
    pub design: Option<String>,
    /// It lies in the group of a sewing pattern's piece, which names all within.
    pub is_in_piece: bool,
    is_clone: bool,
}

impl Lineage {
    pub fn within(&self, node: Node<'_, '_>, producer: Producer) -> Self {
        let id = node.attribute("id").map(|id| unescaped(&shortened(id)));
        let title = node.children().find(|child| name(*child) == "title").and_then(|title| title.text());
        let label = any_attribute(node, "label").or(node.attribute("data-name")).map(shortened);
        let label = label.filter(|label| !label.is_empty());
        let mut inner = self.clone();
        let title = title.map(shortened).filter(|title| !title.is_empty() && name(node) != "svg");
        let chosen = label.clone().or(title).or(id.clone().filter(|id| !is_automatic(id))).filter(|_| !self.is_clone);
        inner.plain_name = chosen.clone().filter(|_| !is_layer(node, producer)).or(inner.plain_name);
        if is_layer(node, producer) {
            inner.layer = label.clone().or(id.clone()).or(inner.layer);
        } else if let Some(part) = id.as_deref().and_then(free_sewing_part) {
            let (design, part) = part.rsplit_once('.').map_or((None, part), |(design, part)| (Some(design), part));
            (inner.name, inner.design, inner.is_in_piece) = (Some(part.into()), design.map(String::from), true);
        } else if let Some(piece) = id.as_deref().and_then(seamly_piece).filter(|_| label.is_none()) {
            inner.name = inner.name.filter(|_| self.is_in_piece).or(Some(piece.into()));
        } else if !self.is_in_piece {
            inner.name = chosen.or(inner.name);
        }
        let is_text_id = |id: &str| ["text", "flowRoot", "glyph"].iter().any(|word| id.starts_with(word));
        inner.is_lettering |= (node.has_attribute("aria-label") && name(node) != "svg")
            || id.as_deref().is_some_and(|id| is_text_id(id) && is_automatic(id))
            || any_attribute(node, "href").is_some_and(|href| href.starts_with("#glyph"));
        inner.is_in_piece |= node.attribute("data-type") == Some("piece");
        inner.is_clone |= name(node) == "use";
        let classes = node.attribute("class").unwrap_or_default().split_whitespace().take(MOST_TAGS).map(shortened);
        // In our own files the role decides, even for a piece that is called `label` or `seam`.
        let label = node.attribute("data-hornero-role").map(shortened).or(label);
        inner.tags.extend(label.into_iter().chain(id).chain(classes));
        inner.tags.extend(node.attribute("data-size").map(|size| format!("size {}", shortened(size))));
        inner.tags.extend(node.attribute("data-parent").and(node.attribute("data-type")).map(shortened));
        // FreeSewing's notches are clones, and a clone loses the id of its original.
        let original = any_attribute(node, "href").and_then(|href| href.strip_prefix('#'));
        inner.tags.extend(original.filter(|_| producer == Producer::FreeSewing).map(shortened));
        inner.tags.extend(start_marker(node).map(shortened));
        if let Some(cut) = any_attribute(node, "cutType") {
            inner.tags.retain(|tag| !tag.starts_with("shaper:"));
            inner.tags.push(format!("shaper:{}", shortened(cut)));
        }
        inner.tags.drain(..inner.tags.len().saturating_sub(MOST_TAGS));
        inner
    }
}

/// Inkscape marks its layers. Illustrator and CorelDRAW save theirs as the outermost groups.
fn is_layer(node: Node<'_, '_>, producer: Producer) -> bool {
    let is_outermost = name(node) == "g" && node.parent_element() == Some(node.document().root_element());
    any_attribute(node, "groupmode") == Some("layer")
        || (is_outermost && matches!(producer, Producer::Illustrator | Producer::CorelDraw))
}

/// What follows `part-` in `fs-stack-STACK-part-DESIGN.PART` or, in older files, `fs-part-PART`.
fn free_sewing_part(id: &str) -> Option<&str> {
    id.rsplit_once("-part-").filter(|(stack, _)| *stack == "fs" || stack.contains("stack-")).map(|(_, part)| part)
}

/// Seamly names each kind of line after its piece.
fn seamly_piece(id: &str) -> Option<&str> {
    ["cutline_", "seamline_"].iter().find_map(|kind| id.strip_prefix(kind)).filter(|piece| !is_automatic(piece))
}

/// The id of the arrowhead by which FreeSewing shows a grain line or a fold.
fn start_marker<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let styled = || Some(node.attribute("style")?.split_once("marker-start")?.1);
    let id = node.attribute("marker-start").or_else(styled)?.split_once('#')?.1.split([')', '"', '\'']).next()?;
    id.ends_with("From").then_some(id)
}

fn shortened(text: &str) -> String {
    text.trim().chars().take(MOST_LETTERS).collect()
}

/// Whether a program made the id up: `path1234`, `g12-3`, `_2178`, `XMLID_4_`.
fn is_automatic(id: &str) -> bool {
    const STEMS: &str = "path rect circle ellipse line polygon polyline g p use text flowroot glyph svg svgid xmlid \
        layer group shape surface vector";
    let stem = id.trim_end_matches(|letter: char| !letter.is_alphabetic()).to_lowercase();
    stem.is_empty() || STEMS.split(' ').any(|known| known == stem)
}

/// Undoes the `_x0020_` with which Illustrator and CorelDRAW fit a name into an id.
fn unescaped(id: &str) -> String {
    let mut parts = id.split("_x");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let escape = part.split_once('_').filter(|(code, _)| matches!(code.len(), 2 | 4));
        match escape.and_then(|(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest))) {
            Some((letter, rest)) => plain += &format!("{letter}{rest}"),
            None => plain += &format!("_x{part}"),
        }
    }
    plain
}
