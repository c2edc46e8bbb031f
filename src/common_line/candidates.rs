//! The best place for some lifted pieces that move as one.

use super::ROUNDING;
use super::edge::{LEAST_SHARED, Rail};
use super::form::Body;
use super::table::Worktable;
use crate::geometry::{Rect, Vec2};

/// Only so many rails, the nearest, are tried: their crossings grow with the square.
const MOST_RAILS: usize = 240;

/// How far, in millimetres, arithmetic may take a piece past its frame.
const FRAME_SLACK: f64 = 1e-9;

/// What comes of a move.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// Of the moved pieces together.
    pub bounds: Rect,
    pub shared: f64,
    /// The length of the bounds' sides that lie on the frame.
    pub on_frame: f64,
}

impl Worktable<'_> {
    /// The legal move of `group` within `area` that has the most merit, if that is above `to_beat`.
    ///
    /// It tries no move at all, and each at which an edge is shared and either a corner lines up,
    /// a second edge is shared, or something is in the way.
    pub fn best_move(
        &self,
        sheet: usize,
        group: &[Body],
        area: Rect,
        to_beat: f64,
        mut merit: impl FnMut(&Candidate) -> f64,
    ) -> Option<(f64, Vec2)> {
        let usable_areas: Vec<_> = group.iter().map(|body| self.usable_area(sheet, body)).collect();
        let bounds = group.iter().map(|body| body.bounds).reduce(|a, b| a.union(b))?;
        let in_frames =
            group.iter().zip(&usable_areas).map(|(body, usable_area)| moves_within(usable_area.frame, body.bounds));
        let in_frame = in_frames.reduce(common)?;
        let allowed = common(in_frame, moves_within(area, bounds));
        let Rect { x0, y0, x1, y1 } = allowed;
        let allowed = Rect::new(x0 - FRAME_SLACK, y0 - FRAME_SLACK, x1 + FRAME_SLACK, y1 + FRAME_SLACK);
        if allowed.x0 > allowed.x1 || allowed.y0 > allowed.y1 {
            return None;
        }
        let mut pairs = Vec::new();
        for body in group {
            let swept = (body.bounds + allowed.origin().to_vec2()).union(body.bounds + Vec2::new(x1, y1));
            pairs.extend(self.near(sheet, swept, self.widest_spacing).map(|other| (body, other)));
        }
        let rails = self.rails_in(allowed, in_frame, &pairs);
        let shifts = self.shifts_on(&rails, allowed);
        self.spend(rails.len() * (rails.len() + shifts.len()));
        let mut candidates = Vec::with_capacity(shifts.len());
        for shift in shifts {
            let meets = |ends: [f64; 2], at: f64| ends.iter().filter(|&end| (end - at).abs() < ROUNDING).count() as f64;
            let on_frame = meets([in_frame.x0, in_frame.x1], shift.x) * bounds.height()
                + meets([in_frame.y0, in_frame.y1], shift.y) * bounds.width();
            let shared = rails.iter().map(|rail| rail.shared_at(shift)).sum();
            let merit = merit(&Candidate { bounds: bounds + shift, shared, on_frame });
            candidates.extend((merit > to_beat).then_some((merit, shift)));
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        candidates.into_iter().find(|&(_, shift)| {
            let mut work = 0;
            let is_legal = !pairs.iter().any(|(body, other)| self.clashes(body, shift, other))
                && !group.iter().zip(&usable_areas).any(|(body, usable_area)| usable_area.bars(body, shift, &mut work));
            self.spend(work as usize);
            is_legal
        })
    }

    fn rails_in(&self, allowed: Rect, in_frame: Rect, pairs: &[(&Body, &Body)]) -> Vec<Rail> {
        let mut rails = Vec::new();
        for &(body, other) in pairs {
            rails.extend(self.rails(body, other));
            let spacing = self.job.spacing_between(body.at.piece, other.at.piece);
            let is_plain = |body: &Body| body.form.solid.is_box && body.form.edges.len() >= 4;
            if !(is_plain(body) && is_plain(other) && spacing == self.job.draft().kerf) {
                let (own, near) = (body.bounds, other.bounds.inflate(spacing, spacing));
                rails.extend(Rail::round(Rect::new(
                    near.x0 - own.x1,
                    near.y0 - own.y1,
                    near.x1 - own.x0,
                    near.y1 - own.y0,
                )));
            }
        }
        rails.retain(|rail| allowed.overlaps(rail.bounds()));
        if rails.len() > MOST_RAILS {
            let distance = |rail: &Rail| rail.at(0.0_f64.clamp(rail.first, rail.last)).hypot2();
            rails.sort_by_cached_key(|rail| distance(rail).to_bits());
            rails.truncate(MOST_RAILS);
        }
        rails.extend(Rail::round(in_frame));
        rails
    }

    fn shifts_on(&self, rails: &[Rail], allowed: Rect) -> Vec<Vec2> {
        // Pieces that meet only corner to corner keep the spacing, so rows may have to be staggered.
        let spacing = self.widest_spacing;
        let stagger = (spacing > self.job.draft().kerf).then_some(spacing + LEAST_SHARED);
        let mut shifts = vec![Vec2::ZERO];
        for (index, rail) in rails.iter().enumerate() {
            for flush in rail.flush().into_iter().filter(|_| rail.most_shared > 0.0) {
                shifts.push(rail.at(flush));
                shifts.extend(stagger.iter().flat_map(|by| [rail.at(flush - by), rail.at(flush + by)]));
            }
            shifts.extend(rails[..index].iter().filter_map(|other| rail.crossing(other)));
        }
        shifts.retain(|shift| allowed.overlaps(Rect::new(shift.x, shift.y, shift.x, shift.y)));
        let cell = |shift: &Vec2| ((shift.x / FRAME_SLACK).round() as i64, (shift.y / FRAME_SLACK).round() as i64);
        shifts.sort_by_cached_key(cell);
        shifts.dedup_by_key(|shift| cell(shift));
        shifts
    }
}

/// The moves that keep `bounds` within `frame`; inside out if there are none.
fn moves_within(frame: Rect, bounds: Rect) -> Rect {
    Rect::new(frame.x0 - bounds.x0, frame.y0 - bounds.y0, frame.x1 - bounds.x1, frame.y1 - bounds.y1)
}

/// Unlike `Rect::intersect`, it is inside out if there is nothing in common.
fn common(a: Rect, b: Rect) -> Rect {
    Rect::new(a.x0.max(b.x0), a.y0.max(b.y0), a.x1.min(b.x1), a.y1.min(b.y1))
}
