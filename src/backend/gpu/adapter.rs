//! The machine's adapters, and the choice among them.

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use crate::{Error, Result};

/// A GPU, or a program that stands in for one, as seen through one graphics API.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Adapter {
    /// Its place in [`adapters`], from 0.
    pub index: usize,
    pub name: String,
    /// `vulkan`, `metal` or `dx12`.
    pub api: String,
    /// `discrete`, `integrated`, `virtual`, `other` or `software`.
    pub kind: &'static str,
    pub driver: String,
    /// It runs on the CPU, so its speed says nothing about a GPU.
    pub software: bool,
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}, {} adapter)", self.name, self.api, self.kind)
    }
}

/// Every adapter that can run compute shaders, the most promising first.
pub fn adapters() -> Vec<Adapter> {
    found().iter().map(|(adapter, _)| adapter.clone()).collect()
}

/// Loading the drivers is slow, so it happens once.
pub(super) fn found() -> &'static [(Adapter, wgpu::Adapter)] {
    static FOUND: OnceLock<Vec<(Adapter, wgpu::Adapter)>> = OnceLock::new();
    FOUND.get_or_init(|| std::panic::catch_unwind(enumerate).unwrap_or_default())
}

fn enumerate() -> Vec<(Adapter, wgpu::Adapter)> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let mut handles = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    handles.retain(|handle| handle.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS));
    handles.sort_by_key(|handle| rank_and_kind(handle.get_info().device_type));
    let describe = |(index, handle): (usize, wgpu::Adapter)| {
        let info = handle.get_info();
        let adapter = Adapter {
            index,
            api: info.backend.to_string(),
            kind: rank_and_kind(info.device_type).1,
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            software: info.device_type == wgpu::DeviceType::Cpu,
            name: info.name,
        };
        (adapter, handle)
    };
    handles.into_iter().enumerate().map(describe).collect()
}

fn rank_and_kind(device_type: wgpu::DeviceType) -> (u8, &'static str) {
    match device_type {
        wgpu::DeviceType::DiscreteGpu => (0, "discrete"),
        wgpu::DeviceType::IntegratedGpu => (1, "integrated"),
        wgpu::DeviceType::VirtualGpu => (2, "virtual"),
        wgpu::DeviceType::Other => (3, "other"),
        wgpu::DeviceType::Cpu => (4, "software"),
    }
}

/// The adapter with this index, or with this text in its name; or the most promising.
pub fn choose(wanted: Option<&str>) -> Result<Adapter> {
    let mut all = adapters().into_iter();
    let Some(wanted) = wanted else {
        return all.next().ok_or_else(|| {
            Error::new(
                "no GPU adapter was found",
                "install a Vulkan, Metal or DirectX 12 driver, or use `--backend cpu`",
            )
        });
    };
    let chosen = match wanted.parse::<usize>() {
        Ok(index) if index < all.len() => all.nth(index),
        // A longer number is a model's, as in `4090`.
        Ok(0..=9) => None,
        _ => all.find(|adapter| adapter.name.to_lowercase().contains(&wanted.to_lowercase())),
    };
    chosen.ok_or_else(|| {
        Error::new(format!("no GPU adapter matches `{wanted}`"), "give a number or a name from `hornero devices`")
    })
}

/// False only if there is surely no hardware GPU. It loads no driver, so it costs next to nothing.
pub fn hardware_may_exist() -> bool {
    const DEVICE_NODES: [&str; 5] = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/nvmap", "/dev/mali0"];
    !cfg!(target_os = "linux") || DEVICE_NODES.iter().any(|node| Path::new(node).exists())
}
