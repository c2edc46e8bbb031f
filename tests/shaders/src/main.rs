//! Validates every shader and translates it to SPIR-V, MSL and HLSL. Given a folder, it writes the SPIR-V there.

mod sources;
mod translate;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use sources::SHADERS;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match run(std::env::args_os().nth(1).map(PathBuf::from).as_deref()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(folder: Option<&Path>) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    sources::check_all_are_used(&root)?;
    for shader in &SHADERS {
        let name = shader.name;
        let spirv = translate::for_every_api(&shader.text(&root)?, shader.needs_zeroed_memory)
            .map_err(|error| format!("{name}: {error}"))?;
        println!("{name}: translates to SPIR-V, MSL and HLSL");
        if let Some(folder) = folder {
            fs::create_dir_all(folder)
                .and_then(|()| fs::write(folder.join(name).with_extension("spv"), spirv))
                .map_err(|error| format!("{}: {error}", folder.display()))?;
        }
    }
    Ok(())
}
