//! Decides the order of work on a sheet.
//!
//! All marking comes first, while the material is whole. Then each piece is cut from the inside
//! out: the pieces lying in its holes, its slits, its holes, its outline. So nothing is cut or
//! marked once it has come loose. With a kerf or common lines a neighbour's cut may free a piece,
//! so all inner cuts come before any outline, and the outlines go in a sweep along the sheet.

use std::cmp::Reverse;
use std::collections::HashSet;

use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::batch::{Batches, StrokeBatch};
use super::legend::{Legend, is_garment};
use super::plan::{CutLine, CutPlan, Purpose, Tool};
use super::tool::Toolbox;
use super::tour::toured;
use crate::geometry::{Curve, Point, Rect};
use crate::model::{Layout, Material, Placement, Role, Sheet, Stroke, Style, Text};
use crate::toolpath::{Toolpaths, cuts_closely};
use crate::write::Options;
use crate::write::label::Label;

/// In millimetres.
const TALLEST_LABEL: f64 = 15.0;

/// Plans the sheets of one layout.
pub struct Planner<'a> {
    layout: &'a Layout,
    toolpaths: Toolpaths<'a>,
    /// For each piece.
    drawn: Vec<(Batches, Label)>,
    cut_styles: HashSet<(Role, Style)>,
    is_garment: bool,
}

/// A plan's lines so far, and where they leave the tool.
struct Route {
    lines: Vec<CutLine>,
    here: Point,
}

impl<'a> Planner<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let toolpaths = Toolpaths::new(layout.job());
        let draw = |(index, piece)| (Batches::of(toolpaths.strokes(index).to_vec()), Label::fitted(piece));
        let drawn: Vec<_> = layout.job().pieces().par_iter().enumerate().map(draw).collect();
        let cuts = drawn.iter().flat_map(|(batches, _)| &batches.cuts).flat_map(|batch| &batch.strokes);
        let cut_styles = cuts.map(|stroke| (stroke.role, stroke.style.clone())).collect();
        Self { layout, toolpaths, cut_styles, drawn, is_garment: is_garment(layout.job()) }
    }

    pub fn layout(&self) -> &Layout {
        self.layout
    }

    pub fn is_garment_on_a_roll(&self) -> bool {
        self.is_garment && matches!(self.layout.job().material(), Material::Roll { .. })
    }

    pub fn legend(&self, sheet: Option<&Sheet>, title: &str) -> Legend {
        Legend::of(self.layout, sheet, title)
    }

    pub fn has_labels(&self, options: &Options) -> bool {
        options.labels || (self.is_garment && !options.no_labels)
    }

    /// A copy's caption, where it lies on the sheet.
    pub fn label(&self, at: &Placement) -> Text {
        self.drawn[at.piece].1.placed(at.transform(), TALLEST_LABEL)
    }

    pub fn plan(&self, sheet: &Sheet, options: &Options) -> CutPlan {
        let stock = self.layout.stock_of(sheet);
        let bounds = stock.outline.bounds();
        let toolbox = Toolbox::new(&self.cut_styles, &options.holes);
        let order = self.order(sheet, bounds);
        let mut route = Route { lines: Vec::new(), here: bounds.origin() };
        if options.sheet_outline {
            let edge = |curve| CutLine::loose(curve, Tool::usual(Purpose::Material));
            route.visit(stock.region().rings().map(Curve::from).map(edge).collect());
        }
        let steps: [fn(&Batches) -> &[StrokeBatch]; 3] =
            [|all| &all.engravings, |all| std::slice::from_ref(&all.marks), |all| &all.cuts];
        let is_swept = cuts_closely(self.layout.job());
        for step in &steps[..if is_swept { 2 } else { 3 }] {
            for &copy in &order {
                for batch in step(&self.drawn[sheet.placements[copy].piece].0) {
                    route.work(self.lines(sheet, copy, batch, &toolbox, options));
                }
            }
        }
        if is_swept {
            self.sweep(sheet, &toolbox, &mut route);
        }
        if self.is_garment {
            // A pattern's dashes tell its sizes apart, and must not leave a piece hanging.
            let frees = |line: &&mut CutLine| matches!(line.tool.purpose, Purpose::Piece(Role::Outline | Role::Hole));
            route.lines.iter_mut().filter(frees).for_each(|line| line.tool.dashes = None);
        }
        let labels: Vec<_> =
            sheet.placements.iter().map(|at| self.has_labels(options).then(|| self.label(at))).collect();
        let mut texts = Vec::new();
        for copy in order {
            let (placement, transform) = (&sheet.placements[copy], sheet.placements[copy].transform());
            let own = &self.layout.job().pieces()[placement.piece].artwork.texts;
            texts.extend(own.iter().map(|text| (text.transformed(transform), toolbox.for_text(&text.style))));
            texts.extend(labels[copy].clone().map(|label| (label, Tool::usual(Purpose::Label))));
        }
        texts.retain(|(text, _)| text.height > 1e-3 && !text.content.trim().is_empty());
        texts.sort_by_key(|(_, tool)| tool.purpose != Purpose::Label);
        let kerf = self.layout.job().draft().kerf;
        CutPlan { bounds, texts, lines: route.lines, labels, kerf, is_swept, dialect: options.dialect }
    }

    /// Cuts the pieces that lie deepest in holes first: all their inner cuts, then their outlines.
    fn sweep(&self, sheet: &Sheet, toolbox: &Toolbox, route: &mut Route) {
        let hosts = self.hosts(sheet, &self.centres(sheet));
        let depth = |copy: usize| std::iter::successors(hosts[copy], |&host| hosts[host]).count();
        let mut order = self.toolpaths.sweep(sheet);
        order.sort_by_cached_key(|&copy| Reverse(depth(copy)));
        let mut outlines = self.toolpaths.outlines(self.layout, sheet, &order);
        let lines = |copy: usize, strokes: Vec<Stroke>| {
            let name = &self.layout.job().pieces()[sheet.placements[copy].piece].name;
            let line = |stroke: Stroke| CutLine {
                piece: Some(name.clone()),
                copy: Some(copy),
                feature: stroke.feature,
                ..CutLine::loose(stroke.curve.clone(), toolbox.for_line(&stroke))
            };
            strokes.into_iter().map(line).collect()
        };
        for level in order.chunk_by(|&a, &b| depth(a) == depth(b)) {
            for &copy in level {
                self.toolpaths.inner_cuts(&sheet.placements[copy]).for_each(|step| route.work(lines(copy, step)));
            }
            level.iter().for_each(|&copy| route.work(lines(copy, std::mem::take(&mut outlines[copy]))));
        }
    }

    fn centres(&self, sheet: &Sheet) -> Vec<Point> {
        sheet.placements.iter().map(|at| at.transform() * self.drawn[at.piece].1.centre).collect()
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
        let centres = self.centres(sheet);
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

    fn lines(
        &self,
        sheet: &Sheet,
        copy: usize,
        batch: &StrokeBatch,
        toolbox: &Toolbox,
        options: &Options,
    ) -> Vec<CutLine> {
        let placement = &sheet.placements[copy];
        let (piece, transform) = (&self.layout.job().pieces()[placement.piece], placement.transform());
        let has = |role: Role| batch.strokes.iter().any(|stroke| stroke.role == role);
        let is_filled = batch.is_filled && !(toolbox.sets_holes_apart() && has(Role::Hole) && has(Role::Outline));
        let covers_something = self.has_labels(options)
            || !piece.artwork.texts.is_empty()
            || batch.strokes.len() < self.drawn[placement.piece].0.stroke_count;
        let line = |stroke: &Stroke| CutLine {
            curve: stroke.curve.transformed(transform),
            tool: match is_filled {
                true => toolbox.for_fill(stroke.role, &stroke.style.transformed(transform), covers_something),
                false => toolbox.for_line(stroke),
            },
            piece: Some(piece.name.clone()),
            copy: Some(copy),
            feature: stroke.feature,
            shares_fill: is_filled,
        };
        batch.strokes.iter().map(line).collect()
    }
}

impl Route {
    /// Adds the lines of one batch, role by role.
    fn work(&mut self, mut lines: Vec<CutLine>) {
        let first = self.lines.len();
        for role in [Role::Mark, Role::Slit, Role::Hole, Role::Outline] {
            self.visit(lines.extract_if(.., |line| line.tool.purpose == Purpose::Piece(role)).collect());
        }
        if let Some(line) = self.lines.get_mut(first) {
            line.shares_fill = false;
        }
    }

    /// Adds lines that may come in any order. A closed one starts at its vertex nearest the tool,
    /// unless that would move its dashes.
    fn visit(&mut self, lines: Vec<CutLine>) {
        for mut line in toured(self.here, lines, CutLine::start) {
            if line.curve.closed && line.tool.dashes.is_none() {
                let gaps = line.curve.segments.iter().map(|segment| segment.start().distance_squared(self.here));
                let nearest = gaps.enumerate().min_by(|p, q| p.1.total_cmp(&q.1)).map_or(0, |(index, _)| index);
                line.curve.segments.rotate_left(nearest);
            }
            self.here = line.end();
            self.lines.push(line);
        }
    }
}
