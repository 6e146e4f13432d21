//! Writing results. A file is written whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use same_file::Handle;

use super::args::Common;
use super::destination::{Destination, open_stream};
use super::replacement::Replacement;
use super::status::{Failure, Outcome, reason};

/// Where a result goes: a file that is none of the command's inputs, or standard output.
#[derive(Clone, Copy)]
pub struct Output<'a>(Option<&'a Path>);

impl<'a> Output<'a> {
    /// Refuses a `path` that is one of the `inputs`, the map, or the file behind standard input.
    pub fn new(
        path: Option<&'a Path>,
        inputs: impl IntoIterator<Item = &'a Path>,
        common: &'a Common,
    ) -> Outcome<Output<'a>> {
        let path = path.filter(|path| !matches!(Destination::of(path), Destination::Stdout));
        // Opening anything but an ordinary file might wait for ever.
        let identity = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        if let Some(path) = path
            && let Some(existing) = identity(path)
            && (inputs.into_iter().chain(common.map_file.as_deref()).filter_map(identity))
                .chain(Handle::stdin())
                .any(|input| input == existing)
        {
            let name = path.display();
            let message = format!("{name} is an input, and would be lost: choose another output");
            return Err(Failure::usage(message));
        }
        Ok(Output(path))
    }

    pub fn write(self, bytes: &[u8]) -> Outcome {
        self.stream(|out| out.write_all(bytes).map_err(|error| self.failure(error)))
    }

    /// Writes a copy of `original`, with its permissions.
    pub fn copy(self, original: &Path) -> Outcome {
        let cannot = |error| self.failure(error);
        let mut original = File::open(original).map_err(cannot)?;
        let permissions = original.metadata().map_err(cannot)?.permissions();
        self.stream_as(Some(permissions), |out| {
            io::copy(&mut original, out).map(drop).map_err(cannot)
        })
    }

    /// Lets `body` write. If it fails, a file is left as it was.
    pub fn stream<T>(self, body: impl FnOnce(&mut dyn Write) -> Outcome<T>) -> Outcome<T> {
        self.stream_as(None, body)
    }

    /// What a failed write means for the command.
    pub fn failure(self, error: io::Error) -> Failure {
        match self.0 {
            Some(path) if error.kind() != io::ErrorKind::BrokenPipe => {
                Failure::usage(format!("cannot write {}: {}", path.display(), reason(&error)))
            }
            _ => Failure::output(error),
        }
    }

    fn stream_as<T>(
        self,
        permissions: Option<fs::Permissions>,
        body: impl FnOnce(&mut dyn Write) -> Outcome<T>,
    ) -> Outcome<T> {
        let cannot = |error| self.failure(error);
        match self.0.map_or(Destination::Stdout, Destination::of) {
            Destination::Stdout => self.buffered(io::stdout().lock(), body),
            Destination::Stderr => self.buffered(io::stderr(), body),
            Destination::Stream(path) => self.buffered(open_stream(&path).map_err(cannot)?, body),
            Destination::File(path) => {
                let replacement = Replacement::begin(path).map_err(cannot)?;
                let result = self.buffered(replacement.draft(), body)?;
                replacement.finish(permissions).map_err(cannot)?;
                Ok(result)
            }
        }
    }

    fn buffered<T>(
        self,
        out: impl Write,
        body: impl FnOnce(&mut dyn Write) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let result = body(&mut out);
        out.flush().map_err(|error| self.failure(error)).and(result)
    }
}

/// The format that an output file's extension names, if it names one.
pub fn implied_format<Format: clap::ValueEnum>(path: Option<&Path>) -> Option<Format> {
    Format::from_str(path?.extension()?.to_str()?, true).ok()
}
