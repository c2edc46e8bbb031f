//! Runs naga with the run-time checks that wgpu asks of it, which cost registers.

use naga::back::spv::ZeroInitializeWorkgroupMemoryMode as Zeroing;
use naga::back::{hlsl, msl, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use crate::Result;

/// Returns the SPIR-V, if the shader needs no optional feature and all three translations succeed.
pub fn for_every_api(wgsl: &str, needs_zeroed_memory: bool) -> Result<Vec<u8>> {
    let module = naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
        .validate(&module)
        .map_err(|error| error.emit_to_string(wgsl))?;
    // Buffers are left unchecked, as on an adapter that guards them itself.
    let bounds_check_policies = BoundsCheckPolicies { index: BoundsCheckPolicy::Restrict, ..Default::default() };

    let options = msl::Options {
        lang_version: (2, 0),
        bounds_check_policies,
        zero_initialize_workgroup_memory: needs_zeroed_memory,
        ..Default::default()
    };
    let (_, metal) =
        msl::write_string(&module, &info, &options, &Default::default()).map_err(|error| format!("MSL: {error}"))?;
    check_entry_points("MSL", &metal.entry_point_names)?;

    let options = hlsl::Options { zero_initialize_workgroup_memory: needs_zeroed_memory, ..Default::default() };
    let direct3d = hlsl::Writer::new(String::new(), &options, &Default::default())
        .write(&module, &info, None)
        .map_err(|error| format!("HLSL: {error}"))?;
    check_entry_points("HLSL", &direct3d.entry_point_names)?;

    let options = spv::Options {
        lang_version: (1, 3),
        flags: spv::WriterFlags::empty(),
        bounds_check_policies,
        zero_initialize_workgroup_memory: if needs_zeroed_memory { Zeroing::Polyfill } else { Zeroing::None },
        ..Default::default()
    };
    let words = spv::write_vec(&module, &info, &options, None).map_err(|error| format!("SPIR-V: {error}"))?;
    Ok(words.into_iter().flat_map(u32::to_le_bytes).collect())
}

/// naga skips an entry point that it cannot translate, and still succeeds.
fn check_entry_points(language: &str, names: &[std::result::Result<String, impl std::fmt::Display>]) -> Result<()> {
    match names {
        [Ok(_)] => Ok(()),
        [Err(error)] => Err(format!("{language}: {error}").into()),
        _ => Err(format!("it has {} entry points, not one", names.len()).into()),
    }
}
