//! A layout whose pieces can be lifted and put down, with a running count of the length that they share.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::ROUNDING;
use super::edge::Rail;
use super::form::{Body, Forms};
use super::usable_area::UsableArea;
use crate::geometry::{Rect, Vec2};
use crate::model::{Job, Material, Placement, Sheet};

/// By stock and least quality.
type UsableAreas = HashMap<(usize, Option<u32>), Rc<UsableArea>>;

pub struct Worktable<'a> {
    pub job: &'a Job,
    pub forms: Forms<'a>,
    pub widest_spacing: f64,
    /// The bodies on each sheet.
    pub sheets: Vec<Vec<Body>>,
    /// How much more is shared than at first.
    pub gain: f64,
    /// Roughly, the edges and boxes that have been looked at. Unlike time, it is the same in every run.
    pub work: Cell<u64>,
    stock: Vec<usize>,
    usable_areas: RefCell<UsableAreas>,
    /// The furthest that a piece reached at first. No more of a roll is used.
    end: f64,
}

impl<'a> Worktable<'a> {
    pub fn new(job: &'a Job, layout: &[Sheet]) -> Self {
        let (forms, mut known, mut count) = (Forms::new(job), HashMap::new(), 0);
        let mut body = |&at: &Placement| {
            let key = (at.piece, at.pose.mirrored, at.pose.angle.to_bits());
            count += 1;
            Body::new(count - 1, at, Rc::clone(known.entry(key).or_insert_with(|| forms.form(at.piece, at.pose))))
        };
        let sheets: Vec<Vec<Body>> =
            layout.iter().map(|sheet| sheet.placements.iter().map(&mut body).collect()).collect();
        let end = sheets.iter().flatten().map(|body| body.bounds.x1).fold(0.0, f64::max);
        let stock = layout.iter().map(|sheet| sheet.stock).collect();
        let widest_spacing = job.widest_spacing();
        Self {
            job,
            forms,
            widest_spacing,
            sheets,
            gain: 0.0,
            work: Cell::new(0),
            stock,
            usable_areas: RefCell::default(),
            end,
        }
    }

    /// The layout as it now is, less any sheet that was emptied.
    pub fn into_sheets(self) -> Vec<Sheet> {
        let sheet = |(mut bodies, stock): (Vec<Body>, usize)| {
            bodies.sort_by_key(|body| (!body.at.locked, body.id));
            Sheet { stock, placements: bodies.iter().map(|body| body.at).collect() }
        };
        let begun = self.job.locked().len();
        let sheets = self.sheets.into_iter().zip(self.stock).map(sheet).enumerate();
        sheets.filter(|(number, sheet)| *number < begun || !sheet.placements.is_empty()).map(|kept| kept.1).collect()
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    pub fn usable_area(&self, sheet: usize, body: &Body) -> Rc<UsableArea> {
        let (stock, min_quality) = (self.stock[sheet], self.job.pieces()[body.at.piece].min_quality);
        let make = || match *self.job.material() {
            Material::Roll { width } => Rc::new(UsableArea::of_roll(self.job, width, self.end)),
            Material::Stock(_) => Rc::new(UsableArea::of_stock(self.job, stock, min_quality)),
        };
        Rc::clone(self.usable_areas.borrow_mut().entry((stock, min_quality)).or_insert_with(make))
    }

    /// The bodies that come within `gap` of an area, by their bounds.
    pub fn near(&self, sheet: usize, area: Rect, gap: f64) -> impl Iterator<Item = &Body> {
        self.spend(self.sheets[sheet].len());
        let area = area.inflate(gap + ROUNDING, gap + ROUNDING);
        self.sheets[sheet].iter().filter(move |body| area.overlaps(body.bounds))
    }

    pub fn lift(&mut self, sheet: usize, id: usize) -> Option<Body> {
        let index = self.sheets[sheet].iter().position(|body| body.id == id)?;
        let body = self.sheets[sheet].swap_remove(index);
        self.gain -= self.shared_by(sheet, &body);
        Some(body)
    }

    pub fn put(&mut self, sheet: usize, body: Body) {
        self.gain += self.shared_by(sheet, &body);
        self.sheets[sheet].push(body);
    }

    /// What a body shares with all the others on a sheet.
    pub fn shared_by(&self, sheet: usize, body: &Body) -> f64 {
        let others = self.near(sheet, body.bounds, self.job.draft().kerf).filter(|other| other.id != body.id);
        others.map(|other| self.shared(body, Vec2::ZERO, other)).sum()
    }

    /// What `body`, moved by `shift`, shares with `other`.
    pub fn shared(&self, body: &Body, shift: Vec2, other: &Body) -> f64 {
        self.rails(body, other).map(|rail| rail.shared_at(shift)).sum()
    }

    /// The moves of `body` by which it shares an edge with `other`.
    pub fn rails(&self, body: &Body, other: &Body) -> impl Iterator<Item = Rail> {
        self.spend(body.form.edges.len() * other.form.edges.len());
        let (apart, kerf) = (other.at.offset - body.at.offset, self.job.draft().kerf);
        let theirs = &other.form.edges;
        body.form.edges.iter().flat_map(move |own| theirs.iter().filter_map(move |it| own.rail_along(it, apart, kerf)))
    }

    /// Whether `body`, moved by `shift`, is too near to `other`.
    pub fn clashes(&self, body: &Body, shift: Vec2, other: &Body) -> bool {
        let is_within = |gap: f64| {
            let (apart, mut work) = (body.at.offset + shift - other.at.offset, 1);
            let gap = gap + 2.0 * self.forms.shrinkage - ROUNDING;
            let is_near = other.form.solid.is_near(&body.form.solid, apart, gap, &mut work);
            self.spend(work as usize);
            is_near
        };
        let (spacing, kerf) = (self.job.spacing_between(body.at.piece, other.at.piece), self.job.draft().kerf);
        is_within(spacing) && (spacing == kerf || is_within(kerf) || self.shared(body, shift, other) == 0.0)
    }
}
