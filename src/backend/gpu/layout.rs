//! The twins of the structs and constants in `shaders/scan.wgsl`, which explains the fields.

use bytemuck::{Pod, Zeroable};

pub const LANES: usize = 64;
pub const LANE_BYTES: usize = 12;
pub const NO_LANE: u32 = u32::MAX;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Round {
    pub bound: u64,
    pub stamp: u32,
    pub restart: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Tile {
    pub cost_xy: u64,
    pub cost_x: u64,
    pub cost_y: u64,
    pub cost_constant: u64,
    pub x_start: i32,
    pub x_end: i32,
    pub y_start: i32,
    pub y_end: i32,
    pub first_span: u32,
    pub span_count: u32,
    pub stride: u32,
    /// The index of its scan, for the host alone.
    pub scan: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct TileReport {
    pub stamp: u32,
    pub lane: u32,
    pub x: i32,
    pub tested_and_busy: u32,
}

#[cfg(test)]
mod tests {
    use wgpu::naga;

    use super::*;
    use crate::backend::stencil::Span;

    #[test]
    fn the_shader_is_valid_on_every_adapter_and_its_structs_match() {
        let module = naga::front::wgsl::parse_str(include_str!("../../../shaders/scan.wgsl")).unwrap();
        let no_optional_features = naga::valid::Capabilities::empty();
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), no_optional_features)
            .validate(&module)
            .unwrap();
        let size = |name: &str| {
            let (_, found) = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).unwrap();
            found.inner.size(module.to_ctx()) as usize
        };
        assert_eq!(
            ["Round", "Tile", "Span", "Lane", "TileReport"].map(size),
            [size_of::<Round>(), size_of::<Tile>(), size_of::<Span>(), LANE_BYTES, size_of::<TileReport>()]
        );
        assert_eq!(module.entry_points[0].workgroup_size, [LANES as u32, 1, 1]);
    }
}
