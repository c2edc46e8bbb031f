//! Which back end answers, and why.

use std::sync::Arc;
use std::time::Duration;

use super::board::Board;
use super::cpu::{self, Frontier};
use super::gpu::{self, Adapter, Device, Fault, ResidentQuery, Session};
use super::profile::{Profile, timed};
use super::query::{Position, Query, Task};
use crate::{Error, Result};

/// Opening a GPU takes about this long, so `auto` looks for one once the CPU has worked as long.
const OPENING_TIME: Duration = Duration::from_millis(250);

/// A race ends when the slower side has spent this long, or after so many placements.
const RACE_TIME: Duration = Duration::from_millis(100);
const RACE_LAPS: u32 = 24;

/// A query that is asked again and again of one board, with what each back end has learnt of it.
/// Either back end can take over at any time: what it has not learnt, it finds out again.
pub struct StandingQuery<'a> {
    pub query: Query<'a>,
    asked: bool,
    frontier: Frontier,
    resident: ResidentQuery,
}

impl<'a> StandingQuery<'a> {
    pub fn new(query: Query<'a>) -> Self {
        Self { query, asked: false, frontier: Frontier::default(), resident: ResidentQuery::default() }
    }
}

type Queries<'a, 'b> = [(&'a Board, &'a mut StandingQuery<'b>)];

enum Mode {
    Cpu {
        why: String,
    },
    /// On the CPU, until the job proves long enough to repay opening a GPU.
    Waiting,
    /// Both answer, and are timed.
    Racing {
        session: Session,
        cpu: Duration,
        gpu: Duration,
        laps: u32,
    },
    Gpu {
        session: Session,
        why: String,
    },
}

pub struct Engine {
    mode: Mode,
    pub profile: Profile,
}

impl Engine {
    pub fn cpu() -> Self {
        Self::new(on_cpu("as asked"))
    }

    /// On the adapter with this index or name, or the most promising, even if it is software.
    pub fn gpu(adapter: Option<&str>) -> Result<Self> {
        let adapter = gpu::choose(adapter)?;
        let device = Device::shared(&adapter).map_err(|fault| {
            Error::new(format!("{adapter} cannot be opened: {fault}"), "use another adapter, or `--backend cpu`")
        })?;
        Ok(Self::on(device))
    }

    /// On whichever is faster: the CPU, or the adapter named, or else a hardware GPU.
    pub fn auto(adapter: Option<&str>) -> Result<Self> {
        Ok(Self::new(match adapter {
            Some(_) => race_against(&gpu::choose(adapter)?),
            None if gpu::hardware_may_exist() => Mode::Waiting,
            None => on_cpu("no hardware GPU was found"),
        }))
    }

    pub(super) fn on(device: Arc<Device>) -> Self {
        Self::new(match Session::new(Arc::clone(&device)) {
            Ok(session) => Mode::Gpu { session, why: "as asked".to_owned() },
            Err(fault) => after_fault(&device.adapter, &fault),
        })
    }

    fn new(mode: Mode) -> Self {
        Self { mode, profile: Profile::default() }
    }

    /// Whether a GPU, and not the CPU, gives the answers now.
    pub fn is_on_gpu(&self) -> bool {
        matches!(self.mode, Mode::Gpu { .. })
    }

    /// Which back end ran, and why.
    pub fn account(&self) -> String {
        match &self.mode {
            Mode::Cpu { why } => format!("cpu: {why}"),
            Mode::Waiting => "cpu: the job took less time than opening a GPU would".to_owned(),
            Mode::Racing { session, .. } => format!("cpu: done while being timed against {}", session.device.adapter),
            Mode::Gpu { session, why } => format!("gpu: {}, {why}", session.device.adapter),
        }
    }

    /// The best free position of each query on its board.
    pub fn best(&mut self, batch: &mut Queries<'_, '_>) -> Vec<Option<Position>> {
        // A race starts on a new query, of which neither side knows anything.
        let is_new = batch.iter().all(|(_, standing)| !standing.asked);
        if is_new && matches!(self.mode, Mode::Waiting) && self.profile.kernel > OPENING_TIME {
            let hardware = gpu::adapters().into_iter().find(|adapter| !adapter.software);
            self.mode = hardware.as_ref().map_or_else(|| on_cpu("no hardware GPU was found"), race_against);
        }
        for (_, standing) in &mut *batch {
            standing.asked = true;
            self.profile.pairs_covered = self.profile.pairs_covered.saturating_add(standing.query.pairs());
        }
        let profile = &mut self.profile;
        let (answer, session) = match &mut self.mode {
            Mode::Cpu { .. } | Mode::Waiting => return ask_cpu(batch, profile),
            Mode::Gpu { session, .. } => (ask_gpu(session, batch, profile), session),
            Mode::Racing { session, cpu, gpu, laps } => {
                *laps += 1;
                let expected = timed(cpu, || ask_cpu(batch, profile));
                let answer = timed(gpu, || ask_gpu(session, batch, profile));
                // Drivers finish compiling on first use, so the first lap only warms them up.
                if *laps == 1 {
                    (*cpu, *gpu) = (Duration::ZERO, Duration::ZERO);
                }
                let agreed = |positions| {
                    if positions == expected { Ok(positions) } else { Err("it gave a wrong answer".to_owned()) }
                };
                (answer.and_then(agreed), session)
            }
        };
        match answer {
            Ok(positions) => {
                self.end_race_if_due();
                positions
            }
            Err(fault) => {
                self.mode = after_fault(&session.device.adapter, &fault);
                ask_cpu(batch, &mut self.profile)
            }
        }
    }

    fn end_race_if_due(&mut self) {
        self.mode = match std::mem::replace(&mut self.mode, Mode::Waiting) {
            Mode::Racing { session, cpu, gpu, laps } if laps >= RACE_LAPS || cpu.max(gpu) >= RACE_TIME => {
                if gpu < cpu {
                    Mode::Gpu { session, why: format!("{:.1} times as fast as the CPU", cpu.div_duration_f64(gpu)) }
                } else {
                    on_cpu(format!("{:.1} times as fast as {}", gpu.div_duration_f64(cpu), session.device.adapter))
                }
            }
            unchanged => unchanged,
        };
    }
}

fn on_cpu(why: impl Into<String>) -> Mode {
    Mode::Cpu { why: why.into() }
}

fn after_fault(adapter: &Adapter, fault: &str) -> Mode {
    on_cpu(format!("took over from {adapter}, because {fault}"))
}

fn race_against(adapter: &Adapter) -> Mode {
    match Device::shared(adapter).and_then(Session::new) {
        Ok(session) => Mode::Racing { session, cpu: Duration::ZERO, gpu: Duration::ZERO, laps: 0 },
        Err(fault) => after_fault(adapter, &fault),
    }
}

fn ask_cpu(batch: &mut Queries<'_, '_>, profile: &mut Profile) -> Vec<Option<Position>> {
    let tasks = batch.iter_mut().map(|(board, standing)| Task {
        board,
        query: &standing.query,
        memory: &mut standing.frontier,
    });
    cpu::best(&mut tasks.collect::<Vec<_>>(), profile)
}

fn ask_gpu(
    session: &mut Session,
    batch: &mut Queries<'_, '_>,
    profile: &mut Profile,
) -> std::result::Result<Vec<Option<Position>>, Fault> {
    let tasks = batch.iter_mut().map(|(board, standing)| Task {
        board,
        query: &standing.query,
        memory: &mut standing.resident,
    });
    session.best(&mut tasks.collect::<Vec<_>>(), profile)
}
