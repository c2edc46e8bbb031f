//! Lengths in user units. Percentages and `em`s depend on where their element stands.

use roxmltree::Node;
use svgtypes::{Length, LengthUnit, ViewBox};

use super::page::Page;
use super::survey::{Survey, name};
use crate::geometry::Vec2;
use crate::read::text::excerpt;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub struct Ruler<'a> {
    pub survey: &'a Survey<'a>,
    pub page: &'a Page,
    /// The `use` through which elements are being drawn, if any.
    pub clone: Option<Node<'a, 'a>>,
}

impl<'a> Ruler<'a> {
    pub fn attribute(&self, node: Node<'a, 'a>, key: &str) -> Result<Option<f64>> {
        let Some(text) = node.attribute(key).map(str::trim).filter(|text| !matches!(*text, "auto" | "")) else {
            return Ok(None);
        };
        match text.parse::<Length>() {
            Ok(length) if length.number.abs() < 1e15 => Ok(Some(self.along(node, key, length))),
            _ => Err(Error::new(
                format!("its `{key}` is `{}`, which is not a length", excerpt(text)),
                "correct it, or export the drawing again",
            )),
        }
    }

    /// A length in the direction of the attribute `key`.
    pub fn along(&self, node: Node<'a, 'a>, key: &str, length: Length) -> f64 {
        self.length(node, length, || match (key, self.viewport(node)) {
            ("r", viewport) => viewport.hypot() / 2.0_f64.sqrt(),
            (_, viewport) if key.contains('y') || key == "height" => viewport.y,
            (_, viewport) => viewport.x,
        })
    }

    /// `whole` is what a percentage is taken of.
    pub fn length(&self, node: Node<'a, 'a>, length: Length, whole: impl FnOnce() -> f64) -> f64 {
        let whole = match length.unit {
            LengthUnit::Percent => whole(),
            LengthUnit::Em | LengthUnit::Ex => self.font_size(node),
            _ => 0.0,
        };
        self.page.user_units(length, whole)
    }

    pub fn font_size(&self, node: Node<'a, 'a>) -> f64 {
        const DEFAULT: f64 = 12.0;
        let stated = |node| self.survey.declared(node, "font-size")?.parse::<Length>().ok();
        let sizes: Vec<Length> = node.ancestors().filter_map(stated).collect();
        sizes.into_iter().rev().fold(DEFAULT, |outer, size| self.page.user_units(size, outer))
    }

    /// The size of the nearest `svg` or `symbol` round an element.
    pub fn viewport(&self, node: Node<'a, 'a>) -> Vec2 {
        let target = self.clone.and_then(|clone| self.survey.target(clone));
        let mut frames: Vec<Node<'a, 'a>> = node.ancestors().collect();
        // What is cloned stands in its `use`, and not where it was defined.
        if let Some(place) = frames.iter().position(|&frame| Some(frame) == target) {
            frames.splice(place + 1.., self.clone.iter().flat_map(Node::ancestors));
        }
        let is_inner = |frame: &Node<'a, 'a>| matches!(name(*frame), "svg" | "symbol") && *frame != self.survey.root;
        frames.into_iter().skip(1).filter(is_inner).rev().fold(self.page.viewport, |outer, frame| {
            let side = |key: &str, whole: f64| {
                let stated = self.clone.filter(|_| Some(frame) == target).and_then(|clone| clone.attribute(key));
                let length = stated.or(frame.attribute(key)).and_then(|text| text.trim().parse().ok());
                length.map_or(whole, |length| self.length(frame, length, || whole))
            };
            match frame.attribute("viewBox").and_then(|text| text.trim().parse::<ViewBox>().ok()) {
                Some(view) => Vec2::new(view.w, view.h),
                None => Vec2::new(side("width", outer.x), side("height", outer.y)),
            }
        })
    }
}
