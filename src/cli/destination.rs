//! What the name of an output stands for: the same as it would for open(2).

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    Stdout,
    Stderr,
    /// A device, a pipe or an open descriptor. It is written to, never replaced.
    Stream(PathBuf),
    /// An ordinary file, after any symbolic links. It need not exist.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> Destination {
        if path == "-" || path == "/dev/stdout" {
            return Destination::Stdout;
        }
        // Links are followed one at a time. The last may dangle, and one that stands for a
        // descriptor leads to a file that someone is in the middle of writing.
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if let Some(descriptor) = Destination::descriptor(&path) {
                return descriptor;
            }
            let Ok(link) = fs::read_link(&path) else { break };
            path = folder_of(&path).join(link);
        }
        if is_windows_device(&path) || fs::metadata(&path).is_ok_and(|it| !it.is_file()) {
            return Destination::Stream(path);
        }
        Destination::File(path)
    }

    /// Reads a name in `/dev/fd`, or in `/proc/PID/fd`.
    fn descriptor(path: &Path) -> Option<Destination> {
        let folder = fs::canonicalize(folder_of(path)).ok()?;
        let is_ours = fs::canonicalize("/dev/fd").is_ok_and(|ours| ours == folder);
        let is_anothers = folder.starts_with("/proc") && folder.ends_with("fd");
        match path.file_name()?.to_str()? {
            "1" if is_ours => Some(Destination::Stdout),
            "2" if is_ours => Some(Destination::Stderr),
            _ if is_ours || is_anothers => Some(Destination::Stream(path.to_owned())),
            _ => None,
        }
    }

    /// Whether writing here would replace a file.
    pub fn is_taken(&self) -> bool {
        matches!(self, Destination::File(path) if path.exists())
    }
}

/// Opens a [`Destination::Stream`], to write after whatever it holds.
pub fn open_stream(path: &Path) -> io::Result<File> {
    if path.is_dir() {
        return Err(io::Error::other("it is a directory"));
    }
    // On Linux a descriptor's link has the mode that it was opened with, and open(2) ignores that.
    if path.symlink_metadata().is_ok_and(|link| link.is_symlink() && link.permissions().readonly())
    {
        return Err(io::Error::other("it is open only for reading"));
    }
    File::options().write(true).append(cfg!(unix)).open(path)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|&parent| parent != "").unwrap_or(Path::new("."))
}

/// Windows makes `NUL`, `CON` and their like into `\\.\NUL`.
fn is_windows_device(path: &Path) -> bool {
    let Ok(path) = std::path::absolute(path) else { return false };
    matches!(path.components().next(),
        Some(Component::Prefix(prefix)) if matches!(prefix.kind(), Prefix::DeviceNS(_)))
}
