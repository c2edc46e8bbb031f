//! The limits on one step of all the pieces of a sheet, as linear constraints.
//!
//! In a step the whole layout shortens evenly, and each piece may stray from that by the reach. So
//! neighbours move little against each other, yet a long roll gains much at once.

use rayon::prelude::*;

use super::body::Body;
use super::contact::{Contact, contacts};
use super::outline::Outline;
use super::programme::{Constraint, Programme};
use crate::geometry::{Affine, Point, Vec2};
use crate::stop::Stop;

/// What stays the same from step to step. The sheet's low corner is the origin.
pub struct Bounds<'a> {
    /// For each piece; `None` if the sheet has none.
    pub obstacles: Option<Vec<&'a Outline>>,
    pub held: Option<HeldPieces>,
    pub width: f64,
    /// That of a typical piece.
    pub thickness: f64,
    pub hair: f64,
}

/// The pieces at the [`super::Ends`] of a stretch.
pub struct HeldPieces {
    pub near: Outline,
    pub far: Outline,
    pub least_length: f64,
}

pub struct Step<'a> {
    bounds: &'a Bounds<'a>,
    bodies: &'a [Body],
    /// The unit of the programme's moves.
    reach: f64,
    /// The most that each piece may turn, in radians: the unit of its turn.
    turns: Vec<f64>,
    turning: bool,
    length: f64,
    widest: f64,
    /// In reaches.
    most_gain: f64,
}

pub fn length_of(bodies: &[Body]) -> f64 {
    bodies.iter().map(|body| body.bounds.x1).fold(0.0, f64::max)
}

impl<'a> Step<'a> {
    pub fn new(bounds: &'a Bounds<'a>, bodies: &'a [Body], length: f64, reach: f64, turning: bool) -> Self {
        let turn =
            |body: &Body| if turning && body.turns_freely { reach / body.radius.max(bounds.thickness) } else { 0.0 };
        let widest = bodies.iter().map(|body| body.bounds.width()).fold(0.0, f64::max);
        let most_gain = if bounds.obstacles.is_some() { 1.0 } else { (length / widest).max(1.0) };
        let most_gain =
            bounds.held.as_ref().map_or(most_gain, |held| most_gain.min((length - held.least_length) / reach));
        Self { bounds, bodies, reach, turns: bodies.iter().map(turn).collect(), turning, length, widest, most_gain }
    }

    /// Each piece's shift and turn, and the length gained, if a step can be made.
    pub fn solve(&self, stop: &Stop) -> Option<(Vec<(Vec2, f64)>, f64)> {
        let mut by_start: Vec<usize> = (0..self.bodies.len()).collect();
        let start = |piece: usize| self.bodies[piece].bounds.x0;
        by_start.sort_by(|&a, &b| start(a).total_cmp(&start(b)));
        let far_end = Affine::translate((self.length, 0.0));
        let ends = self.bounds.held.as_ref().map(|held| (&held.near, held.far.transformed(far_end)));
        let constraints_of = |piece: usize| {
            let near = self.bodies[piece].bounds.inflate(6.0 * self.reach, 6.0 * self.reach);
            let first = by_start.partition_point(|&other| start(other) < near.x0 - self.widest);
            let others = by_start[first..].iter().copied().take_while(|&other| start(other) <= near.x1);
            let mut constraints = self.within_sheet(piece);
            for other in others.filter(|&other| other < piece && near.overlaps(self.bodies[other].bounds)) {
                let stray = self.stray(piece, other);
                constraints.extend(self.apart(piece, Some(other), &self.bodies[other].outline, stray)?);
            }
            if let Some(obstacles) = &self.bounds.obstacles {
                constraints.extend(self.apart(piece, None, obstacles[piece], 1.0)?);
            }
            if let Some((near, far)) = &ends {
                let stray = |share_of_end: f64| 1.0 + self.most_gain * (self.share_of_gain(piece) - share_of_end).abs();
                constraints.extend(self.apart(piece, None, near, stray(0.0))?);
                let from_far = self.apart(piece, None, far, stray(1.0))?.into_iter();
                constraints.extend(from_far.map(|constraint| Constraint { gain: constraint.normal.x, ..constraint }));
            }
            (!stop.is_due()).then_some(constraints)
        };
        let constraints =
            (0..self.bodies.len()).into_par_iter().map(constraints_of).collect::<Option<Vec<_>>>()?.concat();
        let (pieces, speck) = (self.bodies.len(), self.tolerance() / 100.0);
        let (moves, gain) = if self.turning {
            Programme::<6>::new(pieces, &constraints).solve(speck, stop)
        } else {
            Programme::<4>::new(pieces, &constraints).solve(speck, stop)
        }?;
        let moves = moves.into_iter().zip(&self.turns).map(|((shift, turn), unit)| (shift * self.reach, turn * unit));
        Some((moves.collect(), gain * self.reach))
    }

    /// In reaches. Exact fits leave the solver no interior to work in, so this is spent on making one.
    fn tolerance(&self) -> f64 {
        self.bounds.hair / self.reach / 20.0
    }

    /// The share of the gain that a piece makes if the layout shortens evenly.
    fn share_of_gain(&self, piece: usize) -> f64 {
        if self.bounds.obstacles.is_some() { 0.0 } else { self.bodies[piece].centre.x / self.length }
    }

    /// Keeps a piece within its reach and its leeway, between the sheet's edges and short of the new length.
    fn within_sheet(&self, piece: usize) -> Vec<Constraint> {
        let free = Constraint { piece, other: None, normal: Vec2::ZERO, levers: [0.0; 2], gain: 0.0, slack: 1.0 };
        let mut constraints = Vec::new();
        for sign in [1.0, -1.0] {
            constraints.push(Constraint {
                normal: Vec2::new(sign, 0.0),
                gain: sign * self.share_of_gain(piece),
                ..free
            });
            constraints.push(Constraint { normal: Vec2::new(0.0, sign), ..free });
            constraints.extend(self.turning.then_some(Constraint { levers: [sign, 0.0], ..free }));
            constraints.extend((piece == 0).then_some(Constraint { gain: sign, slack: self.most_gain, ..free }));
        }
        let Body { leeway, shift, .. } = self.bodies[piece];
        for (axis, leeway) in [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].into_iter().zip(leeway) {
            let Some((least, most)) = leeway else { continue };
            for (normal, gap) in [(axis, axis.dot(shift) - least), (-axis, most - axis.dot(shift))] {
                constraints.push(Constraint { normal, slack: self.slack(gap).min(2.0 + self.most_gain), ..free });
            }
        }
        let edges = [
            (Vec2::new(1.0, 0.0), 0.0, 0.0),
            (Vec2::new(0.0, 1.0), 0.0, 0.0),
            (Vec2::new(0.0, -1.0), self.bounds.width, 0.0),
            (Vec2::new(-1.0, 0.0), self.length, -1.0),
        ];
        for (normal, offset, gain) in edges {
            let contact = |&at: &Point| Contact { at, normal, gap: normal.dot(at.to_vec2()) + offset };
            let near = self.bodies[piece].corners.iter().map(contact).filter(|contact| contact.gap < 4.0 * self.reach);
            let held = essential(near.map(|contact| self.constraint(piece, None, contact, 0.0, 1.0)), 0.0);
            constraints.extend(held.into_iter().map(|constraint| Constraint { gain, ..constraint }));
        }
        constraints
    }

    /// Keeps a piece off another's outline, or off a held one, against which it moves by at most
    /// `stray`. `None` if they already meet.
    fn apart(&self, piece: usize, other: Option<usize>, outline: &Outline, stray: f64) -> Option<Vec<Constraint>> {
        let movers = || [Some(piece), other].into_iter().flatten();
        let hairs = self.bounds.hair * movers().count() as f64;
        let swing: f64 = movers().map(|mover| self.turns[mover] * self.bodies[mover].radius).sum();
        let contacts = contacts(&self.bodies[piece].outline, outline, stray * self.reach + swing + hairs)?;
        Some(essential(contacts.into_iter().map(|contact| self.constraint(piece, other, contact, hairs, stray)), stray))
    }

    /// The most that a piece's centre can move against another's, along an axis, in reaches.
    fn stray(&self, piece: usize, other: usize) -> f64 {
        2.0 + self.most_gain * (self.share_of_gain(piece) - self.share_of_gain(other)).abs()
    }

    /// Lets a contact close until `kept` is left.
    fn constraint(&self, piece: usize, other: Option<usize>, contact: Contact, kept: f64, stray: f64) -> Constraint {
        let swing =
            |mover: usize| (contact.at - self.bodies[mover].centre).turn_90() * (self.turns[mover] / self.reach);
        let swings = [swing(piece), other.map_or(Vec2::ZERO, |other| -swing(other))];
        // Turning moves a point along an arc, and not along the tangent that the programme assumes.
        let turn = other.map_or(0.0, |other| self.turns[other]).max(self.turns[piece]);
        let bend = 1.5 * turn * (stray + swings[0].hypot2().sqrt() + swings[1].hypot2().sqrt());
        let levers = swings.map(|swing| contact.normal.dot(swing));
        Constraint {
            piece,
            other,
            normal: contact.normal,
            levers,
            gain: 0.0,
            slack: self.slack(contact.gap - kept) - bend,
        }
    }

    /// What is already too close may get only a speck closer, or errors would add up over many steps.
    fn slack(&self, gap: f64) -> f64 {
        (gap / self.reach + self.tolerance()).max(self.tolerance() / 100.0)
    }
}

/// Those of one pair's constraints that no other implies, while it moves by at most `stray`.
fn essential(constraints: impl Iterator<Item = Constraint>, stray: f64) -> Vec<Constraint> {
    let implies = |a: &Constraint, b: &Constraint| {
        let (tilt, levers) =
            (a.normal - b.normal, (a.levers[0] - b.levers[0]).abs() + (a.levers[1] - b.levers[1]).abs());
        b.slack - a.slack >= stray * (tilt.x.abs() + tilt.y.abs()) + levers
    };
    let mut kept: Vec<Constraint> = Vec::new();
    for constraint in constraints {
        if !kept.iter().any(|known| implies(known, &constraint)) {
            kept.retain(|known| !implies(&constraint, known));
            kept.push(constraint);
        }
    }
    kept
}
