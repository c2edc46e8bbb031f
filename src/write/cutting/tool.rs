//! Chooses what each stroke is written with: the drawing's own style, unless that would make a mark a
//! cut or a cut a mark.

use std::collections::HashSet;

use super::dialect::HoleStyle;
use super::plan::{Paint, Purpose, Tool};
use crate::model::{Dashes, Fill, Role, Stroke, Style};

pub struct Toolbox<'a> {
    holes: &'a HoleStyle,
    /// The look of each cut's line, and the colour of its fill.
    cuts: HashSet<(Look, Option<[u8; 3]>)>,
}

/// What a cutter's program tells lines apart by.
type Look = (Option<String>, Option<[u8; 3]>, Option<Dashes>);

fn look(style: &Style) -> Look {
    (style.layer.as_deref().map(str::to_lowercase), style.colour, style.dashes.clone())
}

/// Whether a layer is one of ours that is not cut, or has no name.
pub fn is_reserved_layer(layer: &str) -> bool {
    let reserved = [Purpose::Piece(Role::Mark), Purpose::Label, Purpose::Material].map(Tool::usual);
    layer.trim().is_empty() || reserved.iter().any(|tool| tool.layer.eq_ignore_ascii_case(layer.trim()))
}

impl<'a> Toolbox<'a> {
    pub fn new(cuts: &HashSet<(Role, Style)>, holes: &'a HoleStyle) -> Self {
        let mut toolbox = Self { holes, cuts: HashSet::new() };
        for (role, style) in cuts {
            let look = look(&toolbox.restyled(*role, style));
            toolbox.cuts.extend([(look.clone(), style.fill.as_ref().map(|fill| fill.colour)), (look, None)]);
        }
        toolbox
    }

    /// Whether holes are written otherwise than they were drawn.
    pub fn sets_holes_apart(&self) -> bool {
        self.holes.layer.is_some() || self.holes.colour.is_some()
    }

    pub fn for_text(&self, style: &Style) -> Tool {
        self.tool(Role::Mark, style, None)
    }

    pub fn for_line(&self, stroke: &Stroke) -> Tool {
        // A point frees nothing, whatever tool visits it.
        match stroke.curve.as_dot() {
            Some(_) => as_drawn(stroke.role, &stroke.style),
            None => self.tool(stroke.role, &stroke.style, None),
        }
    }

    /// For an edge of a fill whose style, as it lies on the sheet, is `style`.
    pub fn for_fill(&self, role: Role, style: &Style, covers_something: bool) -> Tool {
        let bare_fill = style.bare_fill().filter(|_| role == Role::Mark).map(|fill| fill.colour);
        let tool = self.tool(role, style, bare_fill);
        let is_moved = bare_fill.is_some() && self.cuts.contains(&(look(style), bare_fill));
        let paint = style.fill.as_ref().map(|fill| Paint {
            fill: Fill { colour: if is_moved { tool.colour } else { fill.colour }, bare: bare_fill.is_some(), ..*fill },
            hatching: style.hatching.clone(),
            edge_looks_cut: self.cuts.contains(&(look(style), None)),
            covers_something,
        });
        Tool { paint, ..tool }
    }

    /// A bare fill looks like a cut only if that cut has the same fill.
    fn tool(&self, role: Role, style: &Style, bare_fill: Option<[u8; 3]>) -> Tool {
        if role == Role::Mark && self.cuts.contains(&(look(style), bare_fill)) {
            return Tool { dashes: style.dashes.clone(), ..Tool::usual(Purpose::Piece(role)) };
        }
        as_drawn(role, &self.restyled(role, style))
    }

    fn restyled(&self, role: Role, style: &Style) -> Style {
        let mut style = style.clone();
        if role == Role::Hole {
            style.layer = self.holes.layer.clone().or(style.layer);
            if let Some((colour, index)) = self.holes.colour {
                (style.colour, style.colour_index) = (Some(colour), index);
            }
        }
        style
    }
}

fn as_drawn(role: Role, style: &Style) -> Tool {
    let usual = Tool::usual(Purpose::Piece(role));
    let layer = style.layer.clone().filter(|layer| !is_reserved_layer(layer)).unwrap_or(usual.layer);
    let (colour, colour_index) = (style.colour.unwrap_or(usual.colour), style.colour_index);
    Tool { layer, colour, colour_index, dashes: style.dashes.clone(), ..usual }
}
