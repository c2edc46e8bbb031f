//! Adapters for tests.

use std::io::Write;
use std::sync::Arc;

use super::engine::Engine;
use super::gpu::{Adapter, Device, adapters};

/// An adapter to test on. With none, the test is skipped aloud, or fails if `HORNERO_REQUIRE_GPU` is set.
pub fn adapter_or_skip() -> Option<Adapter> {
    let adapter = adapters().into_iter().next();
    if adapter.is_none() {
        assert!(std::env::var_os("HORNERO_REQUIRE_GPU").is_none(), "no GPU adapter, and HORNERO_REQUIRE_GPU is set");
        // Written directly, because the test harness hides what `eprintln!` prints.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        writeln!(std::io::stderr(), "SKIPPED, for want of a GPU adapter: {test}").unwrap();
    }
    adapter
}

/// An engine on a device that no other test shares, whose buffers hold at most so many bytes.
pub fn private_engine(adapter: &Adapter, buffer_limit: usize) -> (Engine, Arc<Device>) {
    let mut device = Device::open(adapter).unwrap();
    device.buffer_limit = device.buffer_limit.min(buffer_limit);
    let device = Arc::new(device);
    (Engine::on(Arc::clone(&device)), device)
}
