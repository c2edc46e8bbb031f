//! The search's GPU, which opens in the background while the CPU starts.

use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;

use super::tables::constants_in_wgsl;
use crate::backend::{Adapter, Device, Fault};
use crate::stop::Stop;

/// How often a wait for the device to open looks at the clock.
const WAKING: Duration = Duration::from_millis(5);

/// A hardware GPU runs so many chains, whose plans about fill a large one. More would each be too slow.
const HARDWARE_CHAINS: usize = 32;

#[derive(Clone)]
pub struct Shaders {
    pub device: Arc<Device>,
    pub plan: wgpu::ComputePipeline,
    pub commit: wgpu::ComputePipeline,
}

impl Shaders {
    pub fn on(device: Arc<Device>) -> Result<Self, Fault> {
        let [plan, commit] = sources().map(|(name, source)| device.pipeline(name, &source));
        Ok(Self { plan: plan?, commit: commit?, device })
    }
}

/// The name and whole text of each shader.
pub fn sources() -> [(&'static str, String); 2] {
    let common = constants_in_wgsl()
        + include_str!("../../../shaders/tables.wgsl")
        + include_str!("../../../shaders/score.wgsl");
    let plan = [&common, include_str!("../../../shaders/look.wgsl"), include_str!("../../../shaders/plan.wgsl")];
    [("plan", plan.concat()), ("commit", common + include_str!("../../../shaders/commit.wgsl"))]
}

pub struct Gpu {
    status: Arc<Status>,
    opening: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Status {
    /// `None` if there turned out to be no adapter.
    adapter: OnceLock<Option<Adapter>>,
    shaders: OnceLock<Shaders>,
    /// Why it is not used any more.
    fault: OnceLock<Fault>,
}

impl Drop for Gpu {
    /// A driver that is still starting when the process ends may crash it.
    fn drop(&mut self) {
        self.opening.take().map(JoinHandle::join);
    }
}

impl Gpu {
    /// `find` runs in the background too, because loading the drivers is slow.
    pub fn open(find: impl FnOnce() -> Option<Adapter> + Send + 'static) -> Arc<Self> {
        let status = Arc::new(Status::default());
        let shared = Arc::clone(&status);
        let open = move || {
            let Some(adapter) = shared.adapter.get_or_init(find) else { return };
            match Device::shared(adapter).and_then(Shaders::on) {
                Ok(shaders) => _ = shared.shaders.set(shaders),
                Err(fault) => _ = shared.fault.set(fault),
            }
        };
        let opening = std::thread::Builder::new().spawn(open).map_err(|error| status.fault.set(error.to_string())).ok();
        Arc::new(Self { status, opening })
    }

    #[cfg(test)]
    pub fn on(device: Arc<Device>) -> Arc<Self> {
        let (adapter, shaders) = (Some(device.adapter.clone()).into(), Shaders::on(device).unwrap().into());
        Arc::new(Self { status: Arc::new(Status { adapter, shaders, fault: OnceLock::new() }), opening: None })
    }

    /// `None` until it is open, and once it has failed.
    pub fn shaders(&self) -> Option<&Shaders> {
        self.status.shaders.get().filter(|_| self.status.fault.get().is_none())
    }

    /// Whether it is open, or may yet be.
    pub fn is_expected(&self) -> bool {
        self.status.fault.get().is_none() && self.status.adapter.get().is_none_or(Option::is_some)
    }

    pub fn wait_until_open(&self, stop: &Stop) {
        while self.is_expected() && self.shaders().is_none() && !stop.is_due() {
            std::thread::sleep(WAKING);
        }
    }

    /// How many chains keep it busy. A software adapter has only the CPU's threads to run them on.
    pub fn chains(&self) -> usize {
        let is_software =
            self.status.adapter.get().is_some_and(|found| found.as_ref().is_none_or(|adapter| adapter.software));
        if is_software { rayon::current_num_threads() } else { HARDWARE_CHAINS }
    }

    pub fn give_up(&self, fault: Fault) {
        self.status.fault.get_or_init(|| fault);
    }

    pub fn fault(&self) -> Option<&Fault> {
        self.status.fault.get()
    }

    /// What became of it, if there was one.
    pub fn account(&self, has_moved: bool) -> Option<String> {
        let adapter = self.status.adapter.get()?.as_ref()?;
        Some(match self.status.fault.get() {
            Some(fault) => format!("the CPU took the search over from {adapter}, because {fault}"),
            None if has_moved => format!("searched on {adapter}"),
            None => format!("the search ended before it could use {adapter}"),
        })
    }
}
