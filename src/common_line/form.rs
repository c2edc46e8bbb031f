//! Pieces in the poses that bring their straight edges into line.

use std::cell::OnceCell;
use std::rc::Rc;

use super::ROUNDING;
use super::edge::Edge;
use super::solid::Solid;
use crate::geometry::{Polygon, Rect, Region, Vec2};
use crate::model::{Job, Mirroring, Piece, Placement, Pose};

/// So many of a piece's edges, the longest, are laid along the axes.
const EDGES_SQUARED: usize = 4;

/// A piece in one pose, at no offset.
pub struct Form {
    pub pose: Pose,
    pub bounds: Rect,
    /// Less [`Forms::shrinkage`] all round.
    pub solid: Solid,
    pub edges: Vec<Edge>,
}

/// A copy of a piece where it lies.
#[derive(Clone)]
pub struct Body {
    /// Its rank among the layout's placements.
    pub id: usize,
    pub at: Placement,
    pub bounds: Rect,
    pub form: Rc<Form>,
}

impl Body {
    pub fn new(id: usize, at: Placement, form: Rc<Form>) -> Self {
        Self { id, at, bounds: form.bounds + at.offset, form }
    }

    pub fn moved(&self, shift: Vec2) -> Self {
        Self::new(self.id, Placement { offset: self.at.offset + shift, ..self.at }, Rc::clone(&self.form))
    }

    /// In another pose, about the same centre.
    pub fn posed(&self, form: &Rc<Form>) -> Self {
        let offset = self.bounds.center() - form.bounds.center();
        Self::new(self.id, Placement { pose: form.pose, offset, ..self.at }, Rc::clone(form))
    }

    /// Whether it has anything to gain by moving on its own.
    pub fn is_loose(&self) -> bool {
        !self.at.locked && !self.form.edges.is_empty()
    }
}

/// What is known of one piece.
struct PieceKind {
    core: Polygon,
    edges: Vec<Edge>,
    squared: OnceCell<Vec<Rc<Form>>>,
}

pub struct Forms<'a> {
    job: &'a Job,
    kinds: Vec<OnceCell<PieceKind>>,
    /// Pieces that may touch are tested a little smaller, since distance cannot tell touching from overlapping.
    pub shrinkage: f64,
}

impl<'a> Forms<'a> {
    pub fn new(job: &'a Job) -> Self {
        let shrinkage = if job.draft().kerf < 10.0 * ROUNDING { ROUNDING } else { 0.0 };
        Self { job, kinds: job.pieces().iter().map(|_| OnceCell::new()).collect(), shrinkage }
    }

    fn kind(&self, index: usize) -> &PieceKind {
        self.kinds[index].get_or_init(|| {
            let piece = &self.job.pieces()[index];
            let shape = if self.job.draft().use_holes { piece.shape.clone() } else { piece.shape.without_holes() };
            let core = match Region::from(shape.clone()).offset(-self.shrinkage).polygons() {
                [core] => core.clone(),
                _ => shape,
            };
            PieceKind { core, edges: Edge::all_of(piece), squared: OnceCell::new() }
        })
    }

    pub fn form(&self, piece: usize, pose: Pose) -> Rc<Form> {
        let (kind, transform) = (self.kind(piece), pose.transform());
        Rc::new(Form {
            pose,
            bounds: Placement { piece, pose, offset: Vec2::ZERO, locked: false }.bounds(self.job),
            solid: Solid::new(kind.core.transformed(transform)),
            edges: kind.edges.iter().map(|edge| edge.transformed(transform)).collect(),
        })
    }

    /// The forms that a copy may take with one of its long edges along an axis.
    pub fn squared(&self, body: &Body) -> impl Iterator<Item = &Rc<Form>> {
        let (index, mirrored) = (body.at.piece, body.at.pose.mirrored);
        let (piece, kind) = (&self.job.pieces()[index], self.kind(index));
        let all = kind.squared.get_or_init(|| {
            let mut poses = Vec::new();
            for mirrored in [false, true] {
                for edge in kind.edges.iter().take(EDGES_SQUARED) {
                    for heading in [0.0, 90.0, 180.0, 270.0] {
                        let pose = heading_pose(piece, edge, mirrored, heading);
                        poses.extend(pose.filter(|pose| !poses.contains(pose)));
                    }
                }
            }
            poses.sort_by(|a: &Pose, b| a.mirrored.cmp(&b.mirrored).then(a.angle.total_cmp(&b.angle)));
            poses.into_iter().map(|pose| self.form(index, pose)).collect()
        });
        all.iter().filter(move |form| form.pose.mirrored == mirrored || piece.mirroring == Mirroring::Optional)
    }

    /// The form, if the piece allows it, in which a copy's edge of this number faces `other`.
    pub fn facing(&self, body: &Body, edge: usize, other: &Edge) -> Option<Rc<Form>> {
        let Placement { piece, pose, .. } = body.at;
        let heading = (-other.direction).atan2().to_degrees();
        let pose = heading_pose(&self.job.pieces()[piece], &self.kind(piece).edges[edge], pose.mirrored, heading)?;
        Some(self.form(piece, pose))
    }
}

/// The pose, if the piece allows it, in which an edge points at this many degrees.
fn heading_pose(piece: &Piece, edge: &Edge, mirrored: bool, heading: f64) -> Option<Pose> {
    let unturned = edge.transformed(Pose { mirrored, angle: 0.0 }.transform());
    let angle = (heading - unturned.direction.atan2().to_degrees()).rem_euclid(360.0);
    // Rounded as listed angles are, which also makes right angles exact.
    let pose = Pose { mirrored, angle: (angle * 1e9).round() / 1e9 % 360.0 };
    piece.allows(pose).then_some(pose)
}
