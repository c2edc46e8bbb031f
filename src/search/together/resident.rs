//! The chains' trials on a device, and the submissions that sweep them.

use std::sync::Arc;

use wgpu::BufferUsages;

use super::gpu::Shaders;
use super::tables::{Body, LEDGER_WORDS, MOST_MOVES, Plan, State, Trial, WEIGHT_SLOTS, Words};
use crate::backend::{Device, Fault, Profile};

/// A chain's first sweep tests every piece's box against every body's in one workgroup. With more
/// pairs than this, a submission might outlast a desktop's watchdog.
const MOST_BOX_PAIRS: u64 = 1 << 24;

const STORAGE: BufferUsages = BufferUsages::STORAGE.union(BufferUsages::COPY_SRC);

pub struct Resident {
    shaders: Shaders,
    atlas: wgpu::Buffer,
    /// How many of the atlas's words the device has.
    atlas_words: usize,
    trials: wgpu::Buffer,
    bodies: wgpu::Buffer,
    plans: wgpu::Buffer,
    ledger: wgpu::Buffer,
    staging: wgpu::Buffer,
    /// For each chain, its first body and how many it has room for; and the end of the last such room.
    rooms: Vec<(u32, u32)>,
    rooms_end: u32,
    /// The chains whose weights the next submission clears.
    fresh: Vec<usize>,
    stamp: u32,
    pub profile: Profile,
}

impl Resident {
    pub fn new(shaders: &Shaders, chains: usize) -> Result<Self, Fault> {
        let device = &shaders.device;
        device.guarded(|| {
            Ok(Self {
                shaders: shaders.clone(),
                atlas: device.buffer(4, STORAGE)?,
                atlas_words: 0,
                trials: device.buffer(chains * size_of::<Trial>(), STORAGE)?,
                bodies: device.buffer(size_of::<Body>(), STORAGE)?,
                plans: device.buffer(chains * MOST_MOVES as usize * size_of::<Plan>(), STORAGE)?,
                ledger: device.buffer(chains * LEDGER_WORDS as usize * 4, STORAGE)?,
                staging: device.buffer(4, BufferUsages::MAP_READ)?,
                rooms: vec![(0, 0); chains],
                rooms_end: 0,
                fresh: Vec::new(),
                stamp: 0,
                profile: Profile::default(),
            })
        })
    }

    /// Gives a chain a trial that has had no sweep yet.
    pub fn load(&mut self, chain: usize, state: &State) -> Result<(), Fault> {
        let Trial { piece_count, body_count, .. } = state.trial;
        if u64::from(piece_count) * u64::from(body_count) > MOST_BOX_PAIRS {
            return Err(format!("{piece_count} pieces are too many for one chain"));
        }
        if body_count > self.rooms[chain].1 {
            self.rooms[chain] = (self.rooms_end, body_count + body_count / 4);
            self.rooms_end += self.rooms[chain].1;
        }
        self.fresh.push(chain);
        let device = &self.shaders.device;
        device.guarded(|| {
            grow(&mut self.bodies, self.rooms_end as usize * size_of::<Body>(), device)?;
            device.write(&self.bodies, self.rooms[chain].0 as usize, &state.bodies, &mut self.profile);
            Ok(())
        })
    }

    /// Runs each chain's trial for its `sweeps_left`, in one submission. Returns how each then stands, with its pieces.
    pub fn sweep(&mut self, atlas: Words, trials: &[Trial]) -> Result<Vec<(Trial, Vec<Body>)>, Fault> {
        let device = &Arc::clone(&self.shaders.device);
        self.stamp = self.stamp.wrapping_add(1).max(1);
        let stamped = |(&trial, room): (&Trial, &(u32, u32))| Trial { stamp: self.stamp, first_body: room.0, ..trial };
        let trials: Vec<Trial> = trials.iter().zip(&self.rooms).map(stamped).collect();
        let words = device.guarded(|| {
            grow(&mut self.atlas, size_of_val(atlas.0), device)?;
            device.write(&self.atlas, self.atlas_words, &atlas.0[self.atlas_words..], &mut self.profile);
            self.atlas_words = atlas.0.len();
            device.write(&self.trials, 0, &trials, &mut self.profile);
            let mut commands = device.commands();
            self.record_sweeps(&trials, &mut commands);
            let bytes = self.record_read_back(&trials, &mut commands)?;
            device.run::<u32>(commands, &self.staging, bytes / 4, &mut self.profile)
        })?;
        let (after, pieces) = words.split_at(size_of_val(&trials[..]) / 4);
        let (after, mut pieces): (&[Trial], &[Body]) = (bytemuck::cast_slice(after), bytemuck::cast_slice(pieces));
        // Metal can abandon work and still say that it finished.
        if after.iter().any(|trial| trial.stamp != self.stamp || trial.is_running()) {
            return Err("it left work undone".to_owned());
        }
        if after.iter().any(|trial| trial.is_cut_short != 0) {
            return Err("it cut a shader's loops short".to_owned());
        }
        let with_pieces =
            |&trial: &Trial| (trial, pieces.split_off(..trial.piece_count as usize).unwrap_or_default().to_vec());
        Ok(after.iter().map(with_pieces).collect())
    }

    fn record_sweeps(&mut self, trials: &[Trial], commands: &mut wgpu::CommandEncoder) {
        for chain in self.fresh.drain(..) {
            commands.clear_buffer(
                &self.ledger,
                chain as u64 * u64::from(4 * LEDGER_WORDS),
                Some(u64::from(4 * WEIGHT_SLOTS)),
            );
        }
        let Shaders { device, plan, commit } = &self.shaders;
        let buffers = [&self.atlas, &self.trials, &self.bodies, &self.plans, &self.ledger];
        let (for_plan, for_commit) = (device.bind(plan, &buffers), device.bind(commit, &buffers));
        let mut pass = commands.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        for _ in 0..trials.iter().map(|trial| trial.sweeps_left).max().unwrap_or(0) {
            pass.set_pipeline(plan);
            pass.set_bind_group(0, &for_plan, &[]);
            pass.dispatch_workgroups(MOST_MOVES, trials.len() as u32, 1);
            pass.set_pipeline(commit);
            pass.set_bind_group(0, &for_commit, &[]);
            pass.dispatch_workgroups(trials.len() as u32, 1, 1);
            self.profile.dispatches += 2;
        }
    }

    /// Copies the trials to the staging buffer, and then each one's pieces. Returns how many bytes that is.
    fn record_read_back(&mut self, trials: &[Trial], commands: &mut wgpu::CommandEncoder) -> Result<usize, Fault> {
        let bytes_of = |bodies: u32| u64::from(bodies) * size_of::<Body>() as u64;
        let all = self.trials.size() + trials.iter().map(|trial| bytes_of(trial.piece_count)).sum::<u64>();
        if self.staging.size() < all {
            self.staging = self.shaders.device.buffer(all as usize, BufferUsages::MAP_READ)?;
        }
        let mut end = self.trials.size();
        commands.copy_buffer_to_buffer(&self.trials, 0, &self.staging, 0, end);
        for trial in trials {
            let bytes = bytes_of(trial.piece_count);
            commands.copy_buffer_to_buffer(&self.bodies, bytes_of(trial.first_body), &self.staging, end, bytes);
            end += bytes;
        }
        Ok(all as usize)
    }
}

/// Makes a buffer hold at least so many bytes, and keeps what it holds.
fn grow(buffer: &mut wgpu::Buffer, bytes: usize, device: &Device) -> Result<(), Fault> {
    if buffer.size() < bytes as u64 {
        let larger =
            device.buffer((bytes + bytes / 4).min(device.buffer_limit).max(bytes).next_multiple_of(4), STORAGE)?;
        let mut commands = device.commands();
        commands.copy_buffer_to_buffer(buffer, 0, &larger, 0, buffer.size());
        device.submit(commands);
        *buffer = larger;
    }
    Ok(())
}
