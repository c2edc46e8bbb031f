//! A shape to be cut, and the rules for placing it.

use std::borrow::Cow;

use super::{Artwork, Hands, Pose, Role, Rotations, Stroke, Style, Tailoring, check_coordinates};
use crate::geometry::{Affine, Polygon, Ring};
use crate::{Error, Result};

#[derive(Debug, Clone, PartialEq)]
pub struct Piece {
    /// Distinct within a job. Layout files refer to the piece by it.
    pub id: String,
    /// What people call it.
    pub name: String,
    /// Copies wanted, mirrored ones included.
    pub quantity: u32,
    /// What is nested and checked. It encloses the true curves of `artwork`.
    pub shape: Polygon,
    /// Has no outline stroke if `shape` is all that was drawn.
    pub artwork: Artwork,
    /// `None` if the piece states no restriction of its own.
    pub rotations: Option<Rotations>,
    pub mirroring: Mirroring,
    /// The piece's x axis has a direction, as on a napped fabric. Mirroring reverses that axis,
    /// so a mirrored copy lies half a turn from the angles listed.
    pub one_way: bool,
    /// Higher goes first when stock runs short.
    pub priority: i32,
    /// The least grade of zone that it may lie on. With none it avoids every zone.
    pub min_quality: Option<u32>,
    /// The least distance to other pieces, in place of the job's.
    pub spacing: Option<f64>,
    /// What its file says that it is cut from: a fabric, or a board and its thickness.
    pub material: Option<String>,
    pub tailoring: Tailoring,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Mirroring {
    #[default]
    Never,
    /// Any copy may be flipped, as on two-sided stock.
    Optional,
    /// Exactly this many of the copies are mirror images, as in a left and right pair.
    Copies(u32),
}

impl Piece {
    /// One copy, with no restrictions, whose id is its name.
    pub fn new(name: impl Into<String>, shape: Polygon) -> Self {
        let name = name.into();
        Self {
            id: name.clone(),
            name,
            quantity: 1,
            shape,
            artwork: Artwork::default(),
            rotations: None,
            mirroring: Mirroring::Never,
            one_way: false,
            priority: 0,
            min_quality: None,
            spacing: None,
            material: None,
            tailoring: Tailoring::default(),
        }
    }

    /// What is printed on it: its bundle's letter, its name and its size.
    pub fn caption(&self) -> String {
        let Tailoring { bundle, size, .. } = &self.tailoring;
        [bundle.as_deref(), Some(self.name_without_size()), size.as_deref()]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn name_without_size(&self) -> &str {
        let sized = |size: &str| self.name.strip_suffix(size)?.strip_suffix(' ');
        self.tailoring.size.as_deref().and_then(sized).unwrap_or(&self.name)
    }

    /// All that a cutter needs, with the outline and holes taken from the shape if none were drawn.
    pub fn full_artwork(&self) -> Cow<'_, Artwork> {
        if self.artwork.strokes.iter().any(|stroke| stroke.role == Role::Outline) {
            return Cow::Borrowed(&self.artwork);
        }
        let stroke = |role: Role, ring: &Ring| Stroke::new(role, ring.into(), Style::default());
        let mut artwork = self.artwork.clone();
        artwork.strokes.extend(self.shape.holes().iter().map(|hole| stroke(Role::Hole, hole)));
        artwork.strokes.push(stroke(Role::Outline, self.shape.outline()));
        Cow::Owned(artwork)
    }

    /// `transform` must keep lengths. Its angles and hands are left as they are.
    pub fn transformed(mut self, transform: Affine) -> Self {
        self.tailoring.transform(transform);
        Self { shape: self.shape.transformed(transform), artwork: self.artwork.transformed(transform), ..self }
    }

    pub fn wanted(&self) -> Hands {
        match self.mirroring {
            Mirroring::Copies(mirrored) => [self.quantity - mirrored, mirrored],
            Mirroring::Never | Mirroring::Optional => [self.quantity, 0],
        }
    }

    /// Which of its [`Hands`] a copy counts towards.
    pub fn hand(&self, mirrored: bool) -> usize {
        usize::from(mirrored && matches!(self.mirroring, Mirroring::Copies(_)))
    }

    /// Whether it is wanted in both hands.
    pub fn is_paired(&self) -> bool {
        !self.wanted().contains(&0)
    }

    /// The angles that it may lie at, or `None` if any will do.
    pub fn listed_angles(&self) -> Option<&[f64]> {
        self.rotations.as_ref().and_then(Rotations::listed)
    }

    /// The angles that a copy of this hand may lie at, or `None` if any will do.
    pub fn angles_of_hand(&self, mirrored: bool) -> Option<Vec<f64>> {
        Some(self.listed_angles()?.iter().map(|angle| (angle + self.extra_turn(mirrored)) % 360.0).collect())
    }

    /// The degrees to add to each listed angle for a copy of this hand.
    pub fn extra_turn(&self, mirrored: bool) -> f64 {
        if mirrored && self.one_way { 180.0 } else { 0.0 }
    }

    pub fn allows(&self, pose: Pose) -> bool {
        let listed_angle = pose.angle - self.extra_turn(pose.mirrored);
        !(pose.mirrored && self.mirroring == Mirroring::Never)
            && self.rotations.as_ref().is_none_or(|rotations| rotations.allows(listed_angle))
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.shape.rings().try_for_each(check_coordinates)?;
        let diagonal = self.shape.bounds().size().to_vec2().hypot();
        if self.shape.area() <= (1e-9 * diagonal * diagonal).max(1e-12) {
            return Err(Error::new("it has no area", "draw it as a closed outline, or remove it"));
        }
        if matches!(self.mirroring, Mirroring::Copies(mirrored) if mirrored > self.quantity) {
            return Err(Error::new("it has more mirrored copies than copies", "raise its quantity"));
        }
        if !self.artwork.is_well_formed() {
            return Err(Error::new("one of its curves or texts is malformed", "redraw it, or export the file again"));
        }
        if !self.tailoring.is_well_formed() {
            return Err(Error::new("its fold or one of its match points is out of range", "correct the numbers"));
        }
        Ok(())
    }
}
