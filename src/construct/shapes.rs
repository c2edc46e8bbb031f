//! A part's rasters, one for each pose.

use rayon::prelude::*;

use super::poses::Posed;
use crate::backend::{Span, Stencil};
use crate::geometry::{Affine, Point, Polygon, Ring, bounds_of};
use crate::raster::Raster;

/// Rows and vertices that a thread rasterises at the least; fewer do not repay waking one.
const WORK_PER_THREAD: f64 = 4_096.0;

/// Pose by pose. The lower left corner of a pose's box is its stencil's (0, 0).
pub struct Shapes {
    pub poses: Vec<Posed>,
    pub stencils: Vec<Stencil>,
}

impl Shapes {
    pub fn new(grown: &Polygon, poses: Vec<Posed>, cell: f64) -> Self {
        // Turning a drawing that lies far from its origin would cost it its last digits.
        let near = grown.transformed(Affine::translate(-grown.bounds().origin().to_vec2()));
        let stencil = |(pose, _): &Posed| {
            let turn = pose.transform();
            let corner = bounds_of(near.outline().points().iter().map(|&point| turn * point)).origin();
            Stencil::new(spans_of(near.rings(), turn, corner, cell))
        };
        let work_each = near.bounds().size().max_side() / cell + near.vertex_count() as f64;
        let stencils = poses.par_iter().with_min_len((WORK_PER_THREAD / work_each) as usize).map(stencil).collect();
        Self { poses, stencils }
    }

    pub fn bytes(&self) -> usize {
        self.stencils.iter().map(Stencil::bytes).sum()
    }
}

/// The cells that `rings` touch once transformed, on a grid that starts at `corner`.
pub fn spans_of<'a>(rings: impl Iterator<Item = &'a Ring>, transform: Affine, corner: Point, cell: f64) -> Vec<Span> {
    Span::all_of(&Raster::covering(rings, transform.then_translate(-corner.to_vec2()).then_scale(1.0 / cell)))
}
