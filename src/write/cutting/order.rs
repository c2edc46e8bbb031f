//! Decides the order of work on a sheet.
//!
//! All marking comes first, while the material is whole. Then each piece is cut from the inside
//! out: the pieces lying in its holes, its slits, its holes, its outline. So nothing is cut or
//! marked once it has come loose.

use std::collections::HashSet;

use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::plan::{Line, Plan, Purpose, Tool, bridged};
use super::tour::toured;
use crate::geometry::{Curve, Point, Rect};
use crate::model::{Artwork, Layout, Piece, Role, Sheet, Stroke, Style};
use crate::write::Options;
use crate::write::label::Label;

/// In millimetres.
const TALLEST_LABEL: f64 = 15.0;

/// Plans the sheets of one layout.
pub struct Planner<'a> {
    layout: &'a Layout,
    /// For each piece.
    drawn: Vec<(Artwork, Label)>,
    cut_styles: HashSet<Style>,
}

/// A plan's lines so far, and where they leave the tool.
struct Route {
    lines: Vec<Line>,
    here: Point,
}

impl<'a> Planner<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let draw = |piece: &Piece| {
            let mut artwork = piece.full_artwork().into_owned();
            artwork.strokes.retain(|stroke| !stroke.curve.segments.is_empty());
            artwork.strokes.iter_mut().for_each(|stroke| stroke.curve = bridged(&stroke.curve));
            (artwork, Label::fitted(piece))
        };
        let drawn: Vec<_> = layout.job().pieces().par_iter().map(draw).collect();
        let cuts = drawn.iter().flat_map(|(artwork, _)| &artwork.strokes).filter(|stroke| stroke.role != Role::Mark);
        Self { layout, cut_styles: cuts.map(|stroke| stroke.style.clone()).collect(), drawn }
    }

    pub fn plan(&self, sheet: &Sheet, options: &Options) -> Plan {
        let stock = self.layout.stock_of(sheet);
        let bounds = stock.outline.bounds();
        let order = self.order(sheet, bounds);
        let mut route = Route { lines: Vec::new(), here: bounds.origin() };
        if options.sheet_outline {
            let edge = |curve| Line { curve, tool: Tool::usual(Purpose::Material), piece: None };
            route.visit(stock.region().rings().map(Curve::from).map(edge).collect());
        }
        for roles in [&[Role::Mark][..], &[Role::Slit, Role::Hole, Role::Outline]] {
            for &copy in &order {
                roles.iter().for_each(|&role| route.visit(self.lines(sheet, copy, role)));
            }
        }
        let mut texts = Vec::new();
        for placement in order.iter().map(|&copy| &sheet.placements[copy]) {
            let ((artwork, label), transform) = (&self.drawn[placement.piece], placement.transform());
            texts.extend(
                artwork.texts.iter().map(|text| (text.transformed(transform), self.tool(Role::Mark, &text.style))),
            );
            texts.extend(options.labels.then(|| (label.placed(transform, TALLEST_LABEL), Tool::usual(Purpose::Label))));
        }
        texts.retain(|(text, _)| text.height > 1e-3 && !text.content.trim().is_empty());
        texts.sort_by_key(|(_, tool)| tool.purpose != Purpose::Label);
        Plan { bounds, texts, lines: route.lines }
    }

    /// The tool's way when it is not cutting: from the sheet's corner through the start of each cut.
    pub fn cut_path(&self, sheet: &Sheet) -> Vec<(Point, Point)> {
        let plan = self.plan(sheet, &Options::default());
        let mut here = plan.bounds.origin();
        let cuts = plan.lines.iter().filter(|line| line.tool.purpose != Purpose::Piece(Role::Mark));
        cuts.map(|line| (std::mem::replace(&mut here, line.end()), line.start())).collect()
    }

    /// The indices of the placements, each before the one in whose hole it lies.
    fn order(&self, sheet: &Sheet, bounds: Rect) -> Vec<usize> {
        let centres: Vec<Point> =
            sheet.placements.iter().map(|at| at.transform() * self.drawn[at.piece].1.centre).collect();
        let (mut guests, mut free) = (vec![Vec::new(); centres.len()], Vec::new());
        for (copy, host) in self.hosts(sheet, &centres).into_iter().enumerate() {
            host.map_or(&mut free, |host| &mut guests[host]).push(copy);
        }
        let mut order: Vec<usize> = Vec::with_capacity(centres.len());
        let mut pending = toured(bounds.origin(), free, |&copy| centres[copy]);
        pending.reverse();
        while let Some(&copy) = pending.last() {
            let inside = std::mem::take(&mut guests[copy]);
            if inside.is_empty() {
                order.extend(pending.pop());
            } else {
                let here = order.last().map_or(bounds.origin(), |&last| centres[last]);
                pending.extend(toured(here, inside, |&guest| centres[guest]).into_iter().rev());
            }
        }
        order
    }

    /// For each placement, the smallest other one whose outline goes round it.
    fn hosts(&self, sheet: &Sheet, centres: &[Point]) -> Vec<Option<usize>> {
        let job = self.layout.job();
        let shape = |copy: usize| &job.pieces()[sheet.placements[copy].piece].shape;
        let sizes: Vec<f64> = (0..centres.len()).map(|copy| shape(copy).outline().area()).collect();
        let entry = |(copy, centre): (usize, &Point)| GeomWithData::new([centre.x, centre.y], copy);
        let tree = RTree::bulk_load(centres.iter().enumerate().map(entry).collect());
        let mut hosts: Vec<Option<usize>> = vec![None; centres.len()];
        for (host, at) in sheet.placements.iter().enumerate().filter(|&(host, _)| !shape(host).holes().is_empty()) {
            let (rect, back) = (at.bounds(job), at.transform().inverse());
            for near in tree.locate_in_envelope(AABB::from_corners([rect.x0, rect.y0], [rect.x1, rect.y1])) {
                let guest = near.data;
                let is_closer =
                    sizes[guest] < sizes[host] && hosts[guest].is_none_or(|known| sizes[host] < sizes[known]);
                if is_closer && shape(host).outline().contains(back * centres[guest]) {
                    hosts[guest] = Some(host);
                }
            }
        }
        hosts
    }

    fn lines(&self, sheet: &Sheet, copy: usize, role: Role) -> Vec<Line> {
        let placement = &sheet.placements[copy];
        let line = |stroke: &Stroke| Line {
            curve: stroke.curve.transformed(placement.transform()),
            tool: self.tool(role, &stroke.style),
            piece: Some(self.layout.job().pieces()[placement.piece].name.clone()),
        };
        self.drawn[placement.piece].0.strokes.iter().filter(|stroke| stroke.role == role).map(line).collect()
    }

    /// The drawing's own layer and colour, unless they would make a mark a cut or a cut a mark.
    fn tool(&self, role: Role, style: &Style) -> Tool {
        let usual = Tool::usual(Purpose::Piece(role));
        if role == Role::Mark && self.cut_styles.contains(style) {
            return usual;
        }
        let is_reserved = |layer: &str| {
            let reserved = [Purpose::Piece(Role::Mark), Purpose::Label, Purpose::Material].map(Tool::usual);
            layer.trim().is_empty() || reserved.iter().any(|tool| tool.layer.eq_ignore_ascii_case(layer))
        };
        let layer = style.layer.clone().filter(|layer| !is_reserved(layer));
        Tool { layer: layer.unwrap_or(usual.layer), colour: style.colour.unwrap_or(usual.colour), ..usual }
    }
}

impl Route {
    /// Adds lines that may come in any order. A closed one starts at its vertex nearest the tool.
    fn visit(&mut self, lines: Vec<Line>) {
        for mut line in toured(self.here, lines, Line::start) {
            if line.curve.closed {
                let gaps = line.curve.segments.iter().map(|segment| segment.start().distance_squared(self.here));
                let nearest = gaps.enumerate().min_by(|p, q| p.1.total_cmp(&q.1)).map_or(0, |(index, _)| index);
                line.curve.segments.rotate_left(nearest);
            }
            self.here = line.end();
            self.lines.push(line);
        }
    }
}
