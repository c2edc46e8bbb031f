//! A query on the device, split into dispatches that fit the adapter's buffers and end soon.

use wgpu::BufferUsages;

use super::device::{Device, Fault};
use super::layout::{LANE_BYTES, LANES, Round, Tile, TileReport};
use crate::backend::profile::Profile;
use crate::backend::query::{Cost, Query};
use crate::backend::stencil::Span;

/// Tiles in one submission. Their 131,072 lanes fill a large GPU, and are done long before the
/// 2 s after which Windows resets it.
const SUBMISSION_TILES: usize = 2_048;

/// The first chunk, the pilot, is this small. What it finds bounds the others from their start.
const PILOT_TILES: usize = 128;

/// Lanes for one query take at most 768 MiB of the device's memory.
const MOST_TILES: usize = 1 << 20;

/// One dispatch's tiles, with their spans and the state of their lanes.
pub struct Chunk {
    pub tiles: Vec<Tile>,
    round: wgpu::Buffer,
    tile_buffer: wgpu::Buffer,
    spans: wgpu::Buffer,
    lanes: wgpu::Buffer,
    pub reports: wgpu::Buffer,
}

/// The most tiles in a chunk, or in a submission of several.
pub fn tile_limit(device: &Device) -> usize {
    SUBMISSION_TILES.min(device.buffer_limit / (LANES * LANE_BYTES))
}

pub fn upload(query: &Query<'_>, device: &Device, profile: &mut Profile) -> Result<Vec<Chunk>, Fault> {
    if query.scans.iter().map(|scan| scan.ys.len().div_ceil(LANES)).sum::<usize>() > MOST_TILES {
        return Err("one piece has more candidates than its memory should hold".to_owned());
    }
    let mut chunks = Vec::new();
    let (mut tiles, mut spans): (Vec<Tile>, Vec<Span>) = Default::default();
    let mut last_stencil = None;
    for (scan, index) in query.scans.iter().zip(0..) {
        let probe = query.stencils[scan.stencil].whole();
        for y_start in scan.ys.clone().step_by(LANES) {
            let most_tiles = tile_limit(device).min(if chunks.is_empty() { PILOT_TILES } else { usize::MAX });
            let more_spans = if last_stencil == Some(scan.stencil) { 0 } else { probe.spans.len() };
            let spans_fit = (spans.len() + more_spans) * size_of::<Span>() <= device.buffer_limit;
            if !tiles.is_empty() && (tiles.len() == most_tiles || !spans_fit) {
                chunks.push(Chunk::new(std::mem::take(&mut tiles), &std::mem::take(&mut spans), device, profile)?);
            }
            if last_stencil.replace(scan.stencil) != Some(scan.stencil) || spans.is_empty() {
                spans.extend(&probe.spans);
            }
            let Cost { xy, x, y, constant } = scan.cost;
            tiles.push(Tile {
                cost_xy: xy,
                cost_x: x,
                cost_y: y,
                cost_constant: constant,
                x_start: scan.xs.start,
                x_end: scan.xs.end,
                y_start,
                y_end: scan.ys.end,
                first_span: (spans.len() - probe.spans.len()) as u32,
                span_count: probe.spans.len() as u32,
                stride: probe.stride as u32,
                scan: index,
            });
        }
    }
    if !tiles.is_empty() {
        chunks.push(Chunk::new(tiles, &spans, device, profile)?);
    }
    Ok(chunks)
}

impl Chunk {
    fn new(tiles: Vec<Tile>, spans: &[Span], device: &Device, profile: &mut Profile) -> Result<Self, Fault> {
        let chunk = Self {
            round: device.buffer(size_of::<Round>(), BufferUsages::UNIFORM)?,
            tile_buffer: device.buffer(size_of_val(&tiles[..]), BufferUsages::STORAGE)?,
            spans: device.buffer(size_of_val(spans), BufferUsages::STORAGE)?,
            lanes: device.buffer(tiles.len() * LANES * LANE_BYTES, BufferUsages::STORAGE)?,
            reports: device
                .buffer(tiles.len() * size_of::<TileReport>(), BufferUsages::STORAGE | BufferUsages::COPY_SRC)?,
            tiles,
        };
        device.write(&chunk.tile_buffer, 0, &chunk.tiles, profile);
        device.write(&chunk.spans, 0, spans, profile);
        Ok(chunk)
    }

    /// Records one round of its lanes against a board.
    pub fn dispatch(
        &self,
        round: Round,
        board: &wgpu::Buffer,
        pass: &mut wgpu::ComputePass<'_>,
        device: &Device,
        profile: &mut Profile,
    ) {
        device.write(&self.round, 0, &[round], profile);
        let buffers = [&self.round, &self.tile_buffer, &self.spans, board, &self.lanes, &self.reports];
        let entries: Vec<_> = (0..)
            .zip(buffers)
            .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
            .collect();
        let layout = &device.pipeline.get_bind_group_layout(0);
        let bindings =
            device.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(self.tiles.len() as u32, 1, 1);
        profile.dispatches += 1;
    }
}
