//! One construction's use of a device: rounds of dispatches, and the reduce.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::chunk::{self, Chunk, tile_limit};
use super::device::{Device, Fault};
use super::layout::{NO_LANE, Round, TileReport};
use super::mirror::BoardMirror;
use crate::backend::board::Board;
use crate::backend::profile::Profile;
use crate::backend::query::{Position, Query, Task};

/// A query's chunks, whose lanes remember how far they got. Empty until first used.
#[derive(Default)]
pub struct ResidentQuery(Vec<Chunk>);

pub struct Session {
    pub device: Arc<Device>,
    mirrors: Vec<BoardMirror>,
    staging: wgpu::Buffer,
    stamp: u32,
}

/// A chunk that is waiting for a round.
struct Turn<'a> {
    task: usize,
    query: &'a Query<'a>,
    board: &'a wgpu::Buffer,
    chunk: &'a Chunk,
    restart: bool,
    /// Held back until this chunk has found a position to bound them by, or is done.
    followers: &'a [Chunk],
}

impl Session {
    pub fn new(device: Arc<Device>) -> Result<Self, Fault> {
        let bytes = tile_limit(&device) * size_of::<TileReport>();
        let staging = device.guarded(|| device.buffer(bytes, wgpu::BufferUsages::MAP_READ))?;
        Ok(Self { device, mirrors: Vec::new(), staging, stamp: 0 })
    }

    /// The best position for each task. All the tasks share each submission.
    pub fn best(
        &mut self,
        tasks: &mut [Task<'_, ResidentQuery>],
        profile: &mut Profile,
    ) -> Result<Vec<Option<Position>>, Fault> {
        Arc::clone(&self.device).guarded(|| {
            let started = Instant::now();
            self.mirrors.retain(|mirror| mirror.of.strong_count() > 0);
            let mut boards = Vec::new();
            for task in &mut *tasks {
                boards.push(self.mirrored(task.board, profile)?);
                if task.memory.0.is_empty() {
                    task.memory.0 = chunk::upload(task.query, &self.device, profile)?;
                }
            }
            profile.upload += started.elapsed();
            self.rounds(tasks, &boards, profile)
        })
    }

    fn mirrored(&mut self, board: &Board, profile: &mut Profile) -> Result<wgpu::Buffer, Fault> {
        if let Some(mirror) = self.mirrors.iter_mut().find(|mirror| mirror.of.ptr_eq(&board.identity())) {
            mirror.catch_up(board, &self.device, profile)?;
            return Ok(mirror.buffer.clone());
        }
        Ok(self.mirrors.push_mut(BoardMirror::new(board, &self.device, profile)?).buffer.clone())
    }

    fn rounds(
        &mut self,
        tasks: &[Task<'_, ResidentQuery>],
        boards: &[wgpu::Buffer],
        profile: &mut Profile,
    ) -> Result<Vec<Option<Position>>, Fault> {
        let mut best = vec![None; tasks.len()];
        let pilot = |task: usize| {
            let (chunk, followers) = tasks[task].memory.0.split_first()?;
            Some(Turn { task, query: tasks[task].query, board: &boards[task], chunk, restart: true, followers })
        };
        let mut waiting: VecDeque<Turn<'_>> = (0..tasks.len()).filter_map(pilot).collect();
        while !waiting.is_empty() {
            let turns = next_submission(&mut waiting, tile_limit(&self.device));
            let reports = self.submit(&turns, &best, profile)?;
            let started = Instant::now();
            let mut reports = &reports[..];
            for mut turn in turns {
                let own;
                (own, reports) = reports.split_at(turn.chunk.tiles.len());
                profile.pairs_tested += own.iter().map(|report| u64::from(report.tested_and_busy / 2)).sum::<u64>();
                best[turn.task] = positions(&turn, own).chain(best[turn.task]).min();
                let busy = own.iter().any(|report| report.tested_and_busy % 2 == 1);
                if best[turn.task].is_some() || !busy {
                    let followers = std::mem::take(&mut turn.followers).iter();
                    waiting.extend(followers.map(|chunk| Turn { chunk, restart: true, ..turn }));
                }
                if busy {
                    waiting.push_back(Turn { restart: false, ..turn });
                }
            }
            profile.reduce += started.elapsed();
        }
        Ok(best)
    }

    /// Gives each turn a round, and returns their tiles' reports in order.
    fn submit(
        &mut self,
        turns: &[Turn<'_>],
        best: &[Option<Position>],
        profile: &mut Profile,
    ) -> Result<Vec<TileReport>, Fault> {
        let started = Instant::now();
        self.stamp = self.stamp.wrapping_add(1).max(1);
        let mut commands = self.device.commands();
        let mut pass = commands.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(&self.device.pipeline);
        for turn in turns {
            let bound = best[turn.task].map_or(u64::MAX, |position| position.cost);
            let round = Round { bound, stamp: self.stamp, restart: turn.restart.into() };
            turn.chunk.dispatch(round, turn.board, &mut pass, &self.device, profile);
        }
        drop(pass);
        let mut count = 0;
        for Turn { chunk, .. } in turns {
            commands.copy_buffer_to_buffer(
                &chunk.reports,
                0,
                &self.staging,
                (count * size_of::<TileReport>()) as u64,
                chunk.reports.size(),
            );
            count += chunk.tiles.len();
        }
        profile.upload += started.elapsed();
        let reports: Vec<TileReport> = self.device.run(commands, &self.staging, count, profile)?;
        // Metal can abandon work and still say that it finished.
        if reports.iter().any(|report| report.stamp != self.stamp) {
            return Err("it left work undone".to_owned());
        }
        Ok(reports)
    }
}

fn next_submission<'a>(waiting: &mut VecDeque<Turn<'a>>, mut room: usize) -> Vec<Turn<'a>> {
    let mut turns = Vec::new();
    while let Some(turn) = waiting.pop_front_if(|turn| turn.chunk.tiles.len() <= room) {
        room -= turn.chunk.tiles.len();
        turns.push(turn);
    }
    turns
}

/// The winner of each tile that has one.
fn positions<'a>(turn: &'a Turn<'_>, reports: &'a [TileReport]) -> impl Iterator<Item = Position> + 'a {
    turn.chunk.tiles.iter().zip(reports).filter(|(_, report)| report.lane != NO_LANE).map(|(tile, report)| {
        let (x, y) = (report.x, tile.y_start + report.lane as i32);
        Position { cost: turn.query.scans[tile.scan as usize].cost.at(x, y), scan: tile.scan, y, x }
    })
}
