//! Which vector instructions the search uses.

use fearless_simd::Level;

use crate::{Error, Result};

/// Names a lesser instruction set than the CPU's best, for benchmarks.
const VARIABLE: &str = "HORNERO_VECTORS";

pub fn vector_level() -> Result<Level> {
    let Ok(wanted) = std::env::var(VARIABLE) else { return Ok(Level::new()) };
    let levels = available();
    levels.iter().find(|(name, _)| name.eq_ignore_ascii_case(&wanted)).map(|&(_, level)| level).ok_or_else(|| {
        let names: Vec<&str> = levels.iter().map(|&(name, _)| name).collect();
        Error::new(format!("this CPU has no `{wanted}`"), format!("unset it, or give one of {}", names.join(", ")))
            .at(VARIABLE)
    })
}

/// Every instruction set that this CPU can run.
pub fn available() -> Vec<(&'static str, Level)> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let special = [
        Level::new().as_avx512().map(|simd| ("avx512", Level::Avx512(simd))),
        Level::new().as_avx2().map(|simd| ("avx2", Level::Avx2(simd))),
        Level::new().as_sse4_2().map(|simd| ("sse4.2", Level::Sse4_2(simd))),
    ];
    #[cfg(target_arch = "aarch64")]
    let special = [Level::new().as_neon().map(|simd| ("neon", Level::Neon(simd)))];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let special = [None];
    special.into_iter().flatten().chain([("baseline", Level::baseline())]).collect()
}
