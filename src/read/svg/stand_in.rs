//! The document that usvg sees: the original's structure, each element's settled style, and a token for each shape.
//!
//! A token is a small shape of the same kind whose left edge is at the original's node number.
//! Images, markers, filters and the like are left out, so usvg has nothing to load or to expand.

use std::collections::HashMap;

use roxmltree::{Node, NodeId};

use super::ruler::Ruler;
use super::survey::{Survey, any_attribute, name};
use super::transform;
use crate::geometry::Affine;
use crate::read::xml;
use crate::{Error, Result, limits};

/// Elements with no id of their own get this and their node number.
const ID_PREFIX: &str = "stand-in-";

const NO_EFFECTS: &str = "* {filter: none !important; clip-path: none !important; mask: none !important}";

const GEOMETRY: [&str; 17] = [
    "d",
    "points",
    "x",
    "y",
    "width",
    "height",
    "rx",
    "ry",
    "cx",
    "cy",
    "r",
    "x1",
    "y1",
    "x2",
    "y2",
    "viewBox",
    "preserveAspectRatio",
];

pub struct StandIn<'a> {
    pub tree: usvg::Tree,
    survey: &'a Survey<'a>,
    /// The document's transforms in full, by the bits of their f32 forms.
    transforms: HashMap<[u32; 6], Affine>,
}

struct Writer<'a> {
    survey: &'a Survey<'a>,
    ruler: Ruler<'a>,
    text: String,
    transforms: HashMap<[u32; 6], Affine>,
}

impl<'a> StandIn<'a> {
    pub fn of(ruler: Ruler<'a>) -> Result<Self> {
        let survey = ruler.survey;
        let mut writer = Writer { survey, ruler, text: String::new(), transforms: HashMap::new() };
        writer.element(survey.root)?;
        let dpi = ruler.page.producer.pixels_to_the_inch() as f32;
        let options = usvg::Options { dpi, style_sheet: Some(NO_EFFECTS.into()), ..usvg::Options::default() };
        let tree = usvg::Tree::from_str(&writer.text, &options, &usvg::Resolvers::default())
            .map_err(|error| Error::new(format!("the drawing cannot be read ({error})"), "save it as plain SVG"))?;
        Ok(Self { tree, survey, transforms: writer.transforms })
    }

    pub fn original_shape(&self, token: &usvg::Path) -> Option<Node<'a, 'a>> {
        self.numbered(token.data().bounds().left().round() as u32)
    }

    pub fn original_group(&self, group: &usvg::Group) -> Option<Node<'a, 'a>> {
        let node = self.survey.by_id.get(group.id()).copied();
        let node = node.or_else(|| self.numbered(group.id().strip_prefix(ID_PREFIX)?.parse().ok()?))?;
        is_container(node).then_some(node)
    }

    fn numbered(&self, number: u32) -> Option<Node<'a, 'a>> {
        let root = self.survey.root;
        (root.id().get() < number && number < u32::MAX).then(|| root.document().get_node(NodeId::new(number)))?
    }

    /// The transform as the file wrote it or, if usvg composed it, the shortest decimals that fit.
    pub fn exact(&self, rounded: usvg::Transform) -> Affine {
        let terms = [rounded.sx, rounded.ky, rounded.kx, rounded.sy, rounded.tx, rounded.ty];
        let shortest = || Affine::new(terms.map(|term| term.to_string().parse().unwrap_or(f64::NAN)));
        self.transforms.get(&terms.map(f32::to_bits)).copied().unwrap_or_else(shortest)
    }
}

fn is_container(node: Node<'_, '_>) -> bool {
    matches!(name(node), "svg" | "g" | "a" | "switch" | "use" | "symbol" | "defs")
}

impl<'a> Writer<'a> {
    fn element(&mut self, node: Node<'a, 'a>) -> Result<()> {
        let (left, right) = (node.id().get(), node.id().get() + 2);
        let (tag, token) = match name(node) {
            "svg" if node == self.survey.root => {
                let size = self.ruler.page.viewport;
                ("svg", format!(r#"xmlns="http://www.w3.org/2000/svg" width="{}" height="{}""#, size.x, size.y))
            }
            tag if is_container(node) => (tag, String::new()),
            "path" => ("path", format!(r#"d="M{left} 0h2v2z""#)),
            "text" | "flowRoot" | "image" => ("path", format!(r#"d="M{left} 0h2v2z""#)),
            "rect" => ("rect", format!(r#"x="{left}" width="2" height="2""#)),
            "circle" => ("circle", format!(r#"cx="{}" r="1""#, left + 1)),
            "ellipse" => ("ellipse", format!(r#"cx="{}" rx="1" ry="1""#, left + 1)),
            "line" => ("line", format!(r#"x1="{left}" x2="{right}" y2="2""#)),
            tag @ ("polygon" | "polyline") => (tag, format!(r#"points="{left},0 {right},0 {right},2""#)),
            "linearGradient" | "radialGradient" | "pattern" => {
                let id = escaped(node.attribute("id").unwrap_or_default());
                self.text += &format!(r#"<linearGradient id="{id}"><stop offset="0"/></linearGradient>"#);
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.text += &format!("<{tag} {token}");
        self.attributes(node, token.is_empty()).map_err(|error| error.at(xml::line_of(node)))?;
        self.text.push('>');
        if is_container(node) {
            node.children().try_for_each(|child| self.element(child))?;
        }
        self.text += &format!("</{tag}>");
        Ok(())
    }

    fn attributes(&mut self, node: Node<'a, 'a>, with_geometry: bool) -> Result<()> {
        let own_id = node.attribute("id").filter(|id| self.survey.by_id.get(id).map(Node::id) == Some(node.id()));
        let id = own_id.map_or_else(|| format!("{ID_PREFIX}{}", node.id().get()), escaped);
        self.text += &format!(r#" id="{id}""#);
        if let ("use", Some(href)) = (name(node), any_attribute(node, "href")) {
            self.text += &format!(r#" href="{}""#, escaped(href));
        }
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            let (key, value) = (attribute.name(), attribute.value());
            if with_geometry && matches!(key, "x" | "y") {
                self.ruler.attribute(node, key)?;
            }
            if !matches!(key, "id" | "href" | "style") && (with_geometry || !GEOMETRY.contains(&key)) {
                self.text += &format!(r#" {key}="{}""#, escaped(value));
            }
        }
        // usvg knows no units in a transform, so it is given the result.
        let settled = transform::of(node, &self.ruler)?.map(|transform| {
            let terms = transform.as_coeffs();
            self.transforms.insert(terms.map(|term| (term as f32).to_bits()), transform);
            let matrix = terms.map(|term| format!("{term:e}")).join(" ");
            format!("transform: matrix({matrix}) !important; transform-origin: 0 0 !important;")
        });
        let declarations = self.survey.cascade(node);
        limits::STYLE_PROPERTIES.check(declarations.len() as u64)?;
        let style: String = declarations.iter().map(|one| format!("{}:{};", one.name, escaped(one.value))).collect();
        self.text += &format!(r#" style="{}{style}""#, settled.unwrap_or_default());
        limits::STYLED_BYTES.check(self.text.len() as u64)
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
