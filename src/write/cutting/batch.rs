//! A piece's strokes, sorted into the steps of the work.

use std::collections::{BTreeMap, HashSet};

use crate::geometry::bounds_of;
use crate::model::{Role, Stroke};
use crate::toolpath::tiers;

/// Strokes of one piece that are drawn one after another.
pub struct StrokeBatch {
    pub strokes: Vec<Stroke>,
    /// They are all the edges of one fill. Otherwise they are only lines.
    pub is_filled: bool,
}

/// Within a batch, strokes may be drawn in any order that keeps to that of their roles.
pub struct Batches {
    /// In the order in which they were drawn, since one may paint over another.
    pub engravings: Vec<StrokeBatch>,
    pub marks: StrokeBatch,
    /// From the inside out.
    pub cuts: Vec<StrokeBatch>,
    pub stroke_count: usize,
}

impl StrokeBatch {
    /// Whether their outlines run the same course, which those of a group's members do not.
    fn is_twin_of(&self, other: &Self) -> bool {
        const NEAR: f64 = 1.0;
        let [a, b] = [self, other].map(|batch| {
            let outlines = batch.strokes.iter().filter(|stroke| stroke.role == Role::Outline);
            bounds_of(outlines.flat_map(|stroke| stroke.curve.flattened(NEAR / 10.0)))
        });
        a.inflate(NEAR, NEAR).contains_rect(b) && b.inflate(NEAR, NEAR).contains_rect(a)
    }
}

impl Batches {
    pub fn of(strokes: Vec<Stroke>) -> Self {
        // Marks are all in the last tier.
        let around = |inner: Self, outer: Self| Self {
            cuts: inner.cuts.into_iter().chain(outer.cuts).collect(),
            stroke_count: inner.stroke_count + outer.stroke_count,
            ..outer
        };
        tiers(strokes).into_iter().map(Self::of_tier).reduce(around).expect("there is always a tier")
    }

    fn of_tier(strokes: Vec<Stroke>) -> Self {
        let stroke_count = strokes.len();
        let (mut figures, mut lines) = (BTreeMap::<_, Vec<Stroke>>::new(), Vec::new());
        for (index, stroke) in strokes.into_iter().enumerate() {
            if stroke.style.fill.is_some() && stroke.role != Role::Slit && stroke.curve.as_dot().is_none() {
                figures.entry(stroke.figure.ok_or(index)).or_default().push(stroke);
            } else {
                lines.push(stroke);
            }
        }
        let (mut engravings, mut holes, mut wholes) = (Vec::new(), Vec::new(), Vec::new());
        for strokes in figures.into_values() {
            let roles: Vec<Role> = strokes.iter().map(|stroke| stroke.role).collect();
            let is_uniform = strokes.iter().map(|stroke| &stroke.style).collect::<HashSet<_>>().len() == 1;
            let is_cut = strokes.iter().all(|stroke| stroke.role != Role::Mark && stroke.curve.closed);
            let batch = StrokeBatch { strokes, is_filled: true };
            match roles.iter().max() {
                Some(Role::Mark) if is_uniform => engravings.push(batch),
                Some(Role::Hole) if is_uniform && is_cut => holes.push(batch),
                // The holes of a second one on the same course would be cut after the piece had come loose.
                Some(Role::Outline) if is_uniform && is_cut && !wholes.iter().any(|whole| batch.is_twin_of(whole)) => {
                    wholes.push(batch)
                }
                _ => lines.extend(batch.strokes),
            }
        }
        let mut unfilled = |last: Role| StrokeBatch {
            strokes: lines.extract_if(.., |stroke| stroke.role <= last).collect(),
            is_filled: false,
        };
        let (marks, inner, outer) = (unfilled(Role::Mark), unfilled(Role::Hole), unfilled(Role::Outline));
        Self {
            engravings,
            marks,
            cuts: [inner].into_iter().chain(holes).chain(wholes).chain([outer]).collect(),
            stroke_count,
        }
    }
}
