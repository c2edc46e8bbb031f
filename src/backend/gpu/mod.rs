//! The GPU back end: `shaders/scan.wgsl`, through wgpu.
//!
//! Boards and rasters stay on the device. A placement uploads the rows that changed and reads back
//! one winner for each workgroup, and the host reduces those.

mod adapter;
mod chunk;
mod device;
mod layout;
mod mirror;
mod session;

pub use adapter::{Adapter, adapters, choose, hardware_may_exist};
pub use device::{Device, Fault};
pub use session::{ResidentQuery, Session};
