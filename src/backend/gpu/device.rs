//! An open adapter with the shaders that have been compiled for it.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, Once, OnceLock, PoisonError, mpsc};
use std::time::Duration;

use super::adapter::{Adapter, found};
use crate::backend::profile::{Profile, timed};

/// Far longer than any submission takes, so a device that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(60);

/// Why the GPU cannot go on. It is never an error to the user, because the CPU can.
pub type Fault = String;

pub struct Device {
    pub adapter: Adapter,
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) pipeline: wgpu::ComputePipeline,
    /// Other pipelines, by name.
    pipelines: Mutex<BTreeMap<&'static str, wgpu::ComputePipeline>>,
    /// The most bytes in one buffer.
    pub buffer_limit: usize,
    /// The first thing that went wrong. A device is not tried again after that.
    fault: Arc<OnceLock<Fault>>,
}

impl Device {
    /// The process's one device on this adapter, opened on first use.
    pub fn shared(adapter: &Adapter) -> Result<Arc<Self>, Fault> {
        static OPENED: Mutex<BTreeMap<usize, Result<Arc<Device>, Fault>>> = Mutex::new(BTreeMap::new());
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        opened.entry(adapter.index).or_insert_with(|| without_panic(|| Self::open(adapter)).map(Arc::new)).clone()
    }

    pub fn open(adapter: &Adapter) -> Result<Self, Fault> {
        let handle = &found()[adapter.index].1;
        let limits = handle.limits();
        let largest = limits.max_buffer_size.min(limits.max_storage_buffer_binding_size).min(1 << 30);
        let wanted = wgpu::DeviceDescriptor { required_limits: limits, ..Default::default() };
        let (device, queue) = pollster::block_on(handle.request_device(&wanted)).map_err(|error| error.to_string())?;

        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (Arc::clone(&fault), Arc::clone(&fault));
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| error.to_string().split_whitespace().collect::<Vec<_>>().join(" "));
        }));
        device.set_device_lost_callback(move |_, _| {
            on_loss.get_or_init(|| "the device was lost".to_owned());
        });
        let pipeline = compile(&device, "scan", include_str!("../../../shaders/scan.wgsl"), true);
        let (adapter, pipelines, buffer_limit) = (adapter.clone(), Mutex::default(), largest as usize);
        let opened = Self { adapter, device, queue, pipeline, pipelines, buffer_limit, fault };
        opened.guarded(|| Ok(()))?;
        Ok(opened)
    }

    /// Does `work` on a sound device, and returns its result only if the device is still sound.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        let sound = || self.fault.get().cloned().map_or(Ok(()), Err);
        sound()?;
        let result = without_panic(work);
        sound().and(result)
    }

    /// A buffer of zeros that can be copied to.
    pub fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer, Fault> {
        if bytes > self.buffer_limit {
            return Err(format!(
                "the job needs a buffer of {bytes} bytes, and its largest holds {}",
                self.buffer_limit
            ));
        }
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        let wanted = wgpu::BufferDescriptor { label: None, size: bytes as u64, usage, mapped_at_creation: false };
        Ok(self.device.create_buffer(&wanted))
    }

    /// The pipeline of a shader whose entry point is `main`. It is compiled once for each name.
    pub fn pipeline(&self, name: &'static str, source: &str) -> Result<wgpu::ComputePipeline, Fault> {
        let mut known = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        self.guarded(|| Ok(known.entry(name).or_insert_with(|| compile(&self.device, name, source, false)).clone()))
    }

    /// Binds whole buffers, in order from binding 0.
    pub fn bind(&self, pipeline: &wgpu::ComputePipeline, buffers: &[&wgpu::Buffer]) -> wgpu::BindGroup {
        let numbered = (0..).zip(buffers);
        let entries: Vec<_> = numbered
            .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
            .collect();
        let layout = &pipeline.get_bind_group_layout(0);
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    pub fn commands(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default())
    }

    /// Queues the commands, and does not wait for them.
    pub fn submit(&self, commands: wgpu::CommandEncoder) {
        self.queue.submit([commands.finish()]);
    }

    /// Writes `items` from the element at `index` on.
    pub fn write<T: bytemuck::Pod>(&self, to: &wgpu::Buffer, index: usize, items: &[T], profile: &mut Profile) {
        self.queue.write_buffer(to, (index * size_of::<T>()) as u64, bytemuck::cast_slice(items));
        profile.bytes_uploaded += size_of_val(items) as u64;
    }

    /// Runs the commands, and returns the first `count` elements that they leave in `staging`.
    pub fn run<T: bytemuck::Pod>(
        &self,
        commands: wgpu::CommandEncoder,
        staging: &wgpu::Buffer,
        count: usize,
        profile: &mut Profile,
    ) -> Result<Vec<T>, Fault> {
        let bytes = (count * size_of::<T>()) as u64;
        let (sender, mapped) = mpsc::channel();
        timed(&mut profile.kernel, || {
            let submission_index = self.queue.submit([commands.finish()]);
            staging.map_async(wgpu::MapMode::Read, ..bytes, move |result| drop(sender.send(result)));
            self.device.poll(wgpu::PollType::Wait { submission_index, timeout: Some(PATIENCE) })
        })
        .map_err(|error| self.fault.get_or_init(|| error.to_string()).clone())?;
        profile.bytes_read_back += bytes;
        timed(&mut profile.read_back, || {
            mapped.recv_timeout(PATIENCE).map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;
            let view = staging.get_mapped_range(..bytes).map_err(|error| error.to_string())?;
            let items = view.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect();
            drop(view);
            staging.unmap();
            Ok(items)
        })
    }

    /// Loses the device, as a driver reset would.
    #[cfg(test)]
    pub fn lose(&self) {
        self.device.destroy();
    }
}

fn compile(device: &wgpu::Device, name: &str, source: &str, needs_zeroed_memory: bool) -> wgpu::ComputePipeline {
    let (label, source) = (Some(name), wgpu::ShaderSource::Wgsl(source.into()));
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
        entry_point: Some("main"),
        compilation_options: wgpu::PipelineCompilationOptions {
            zero_initialize_workgroup_memory: needs_zeroed_memory,
            ..Default::default()
        },
        cache: None,
    })
}

/// wgpu panics if the driver reports a loss while it waits. That is a fault like any other, so the
/// panic is not printed. Panics elsewhere reach the hook that was there before.
fn without_panic<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let previous = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                previous(panic);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err("its driver failed".to_owned()))
}
