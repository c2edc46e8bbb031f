//! Jobs that stand in for the paper's cases, whose shapes are not public. They have the paper's
//! piece counts and sheets, and shapes drawn from a fixed seed.

use std::f64::consts::TAU;

use fastrand::Rng;

use crate::Result;
use crate::geometry::{Affine, Polygon, Rect, Ring, Vec2};
use crate::model::{Job, JobDraft, Material, Piece, Rotations, Stock};

pub struct Case {
    pub number: u64,
    copies: u32,
    kinds: u32,
    /// Length and width, in millimetres.
    sheet: (f64, f64),
    /// The share of the sheet that the pieces cover.
    cover: f64,
    regular: bool,
    /// The paper's angle step, in degrees.
    pub step: f64,
}

/// Of case 2 the paper says only that it has more pieces than case 1.
pub const CASES: [Case; 5] = [
    Case { number: 1, copies: 76, kinds: 18, sheet: (500.0, 500.0), cover: 0.62, regular: false, step: 5.0 },
    Case { number: 2, copies: 200, kinds: 30, sheet: (1000.0, 700.0), cover: 0.6, regular: false, step: 5.0 },
    Case { number: 3, copies: 20, kinds: 10, sheet: (800.0, 700.0), cover: 0.55, regular: false, step: 1.0 },
    Case { number: 4, copies: 11, kinds: 11, sheet: (700.0, 350.0), cover: 0.65, regular: true, step: 5.0 },
    Case { number: 5, copies: 60, kinds: 6, sheet: (800.0, 200.0), cover: 0.35, regular: false, step: 5.0 },
];

impl Case {
    pub fn name(&self) -> String {
        format!("case {} stand-in", self.number)
    }

    /// Its pieces may turn freely.
    pub fn job(&self) -> Result<Job> {
        let random = &mut Rng::with_seed(self.number);
        let piece = |kind: u32| Piece {
            quantity: (self.copies + kind) / self.kinds,
            ..Piece::new(format!("shape {}", kind + 1), if self.regular { panel(random) } else { blob(random) })
        };
        let mut pieces: Vec<Piece> = (0..self.kinds).map(piece).collect();
        let drawn: f64 = pieces.iter().map(|piece| piece.shape.area() * f64::from(piece.quantity)).sum();
        let (length, width) = self.sheet;
        let scale = Affine::scale((self.cover * length * width / drawn).sqrt());
        pieces.iter_mut().for_each(|piece| piece.shape = piece.shape.transformed(scale));
        let sheet = Stock { count: Some(1), ..Stock::rectangle("sheet", length, width) };
        Job::new(JobDraft::new(pieces, Material::Stock(vec![sheet])))
    }
}

/// So many different pieces on a roll about five of them wide. They may lie either way round.
pub fn roll(pieces: u32) -> Result<Job> {
    let (random, rotations) = (&mut Rng::with_seed(0), Some(Rotations::only([0.0, 180.0])?));
    let piece = |number: u32| Piece {
        rotations: rotations.clone(),
        ..Piece::new(format!("shape {}", number + 1), blob(random).transformed(Affine::scale(100.0)))
    };
    Job::new(JobDraft::new((0..pieces).map(piece).collect(), Material::Roll { width: 900.0 }))
}

fn panel(random: &mut Rng) -> Polygon {
    Polygon::rectangle(Rect::new(0.0, 0.0, 1.0 + 2.0 * random.f64(), 1.0 + random.f64()))
}

/// A stretched, dented outline.
fn blob(random: &mut Rng) -> Polygon {
    let corners = random.u32(6..14);
    let (size, stretch) = (0.5 + random.f64(), 1.0 + 1.2 * random.f64());
    let corner = |index: u32| {
        let turn = (f64::from(index) + 0.6 * random.f64()) / f64::from(corners);
        let point = Vec2::from_angle(TAU * turn) * size * (0.65 + 0.35 * random.f64());
        (point.x * stretch, point.y)
    };
    Polygon::new(Ring::new((0..corners).map(corner)), [])
}
