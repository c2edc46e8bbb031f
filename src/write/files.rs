//! Puts bytes on disk whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::{NamedTempFile, TempPath};

use crate::{Error, Result};

/// How long another program is given to let go of a file.
const PATIENCE: Duration = Duration::from_secs(1);

/// Writes a file so that a full disk or a kill leaves either the old one or the whole new one.
pub fn atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    Staged::new(path, bytes)?.commit()
}

/// A complete file beside its destination, under a passing name. Dropping it removes it.
pub(super) struct Staged {
    file: TempPath,
    destination: PathBuf,
}

impl Staged {
    pub fn new(path: &Path, bytes: &[u8]) -> Result<Self> {
        let stage = || {
            let (mut file, destination) = open_beside(path)?;
            file.as_file_mut().write_all(bytes)?;
            // Some file systems report a full disk only here.
            file.as_file().sync_all()?;
            Ok(Self { file: file.into_temp_path(), destination })
        };
        stage().map_err(|error| unwritable(path, &error))
    }

    pub fn commit(self) -> Result<()> {
        let (mut file, deadline) = (self.file, Instant::now() + PATIENCE);
        loop {
            match file.persist(&self.destination) {
                Ok(()) => return Ok(()),
                Err(failure) if !is_held_open(&failure.error) => {
                    return Err(unwritable(&self.destination, &failure.error));
                }
                Err(failure) if Instant::now() < deadline => file = failure.path,
                Err(_) => {
                    let remedy = "close the program that has it open, or choose another path";
                    return Err(Error::new("it cannot be replaced", remedy).in_file(&self.destination));
                }
            }
            std::thread::sleep(PATIENCE / 20);
        }
    }
}

/// Windows does not replace a file that a viewer or a virus scanner has open.
fn is_held_open(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows)
        && (error.kind() == io::ErrorKind::PermissionDenied || error.raw_os_error() == Some(SHARING_VIOLATION))
}

/// Finds out now whether `path` could be written, and leaves nothing behind.
pub fn check_writable(path: &Path) -> Result<()> {
    open_beside(path).map(drop).map_err(|error| unwritable(path, &error))
}

/// Refuses a path that is one of `inputs`, under whatever spelling or link.
pub(super) fn check_not_input(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(output) = path.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == output)) {
        return Err(
            Error::new("it is an input, and would be overwritten", "give the output another name").in_file(path)
        );
    }
    Ok(())
}

/// A new file with the permissions that `path` has or would get, and the place that `path` leads to.
fn open_beside(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = match fs::metadata(&destination) {
        Ok(found) if !found.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Ok(found) if found.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Ok(found) => Some(found.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    // Opened as any file is, because a temporary file's own permissions are private.
    let create = |path: &Path| fs::File::create_new(path);
    let file = tempfile::Builder::new().prefix(".hornero-").suffix(".tmp").make_in(folder_of(&destination), create)?;
    if let Some(permissions) = existing {
        // Shares and memory sticks may have no permissions to set, which must not stop the write.
        file.as_file().set_permissions(permissions).ok();
    }
    Ok((file, destination))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let error = match error.kind() {
        io::ErrorKind::NotFound => Error::new("its folder does not exist", "make the folder, or choose another"),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            Error::new("the disk is full", "make room, or write to another disk")
        }
        _ => Error::new(format!("it cannot be written: {error}"), "choose another path"),
    };
    error.in_file(path)
}
