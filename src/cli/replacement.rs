//! Writing a file whole or not at all.
//!
//! The text goes to a draft, which is then renamed. But a rename needs leave to write the folder
//! rather than the file, and makes a new file, with a new owner and no other names. So the file is
//! asked first, and where a rename cannot do what open(2) would, the finished draft is copied in.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::destination::folder_of;
use super::scratch;
use super::signals::{self, Guarded};

/// The next contents of a file. Dropping it leaves the file as it was.
pub struct Replacement {
    target: PathBuf,
    draft: Guarded<NamedTempFile>,
    old_permissions: Option<Permissions>,
    is_in_place: bool,
}

impl Replacement {
    pub fn begin(target: PathBuf) -> io::Result<Replacement> {
        let old = fs::metadata(&target).ok();
        let old_permissions = old.as_ref().map(Metadata::permissions);
        // The superuser could open it, and yet it is marked for a reason.
        if old_permissions.as_ref().is_some_and(Permissions::readonly) {
            return Err(io::Error::other("it is read-only"));
        }
        let can_open = match File::options().write(true).open(&target).map_err(|e| (e.kind(), e)) {
            Ok(_) => true,
            // A program that is running can only be renamed over.
            Err((ErrorKind::NotFound | ErrorKind::ExecutableFileBusy, _)) => false,
            Err((_, error)) => return Err(error),
        };
        let (draft, is_in_place) = match scratch::draft(folder_of(&target)) {
            Err(error) if can_open && error.kind() == ErrorKind::PermissionDenied => {
                (scratch::draft(&std::env::temp_dir())?, true)
            }
            draft => (draft?, can_open && old.as_ref().is_some_and(is_shared)),
        };
        Ok(Replacement { target, draft, old_permissions, is_in_place })
    }

    pub fn draft(&self) -> &File {
        self.draft.as_file()
    }

    /// Puts the draft in the file's place, with these `permissions` or else the old ones.
    pub fn finish(self, permissions: Option<Permissions>) -> io::Result<()> {
        // Some disks, as a USB stick's, have no permissions to set.
        if self.is_in_place {
            signals::hold(|| overwrite(&self.target, self.draft()))?;
            if let Some(permissions) = permissions {
                let _ = fs::set_permissions(&self.target, permissions);
            }
            return Ok(());
        }
        if let Some(permissions) = permissions.or(self.old_permissions) {
            let _ = self.draft.as_file().set_permissions(permissions);
        }
        self.draft.finish(|draft| draft.persist(self.target).map(drop).map_err(|it| it.error))
    }
}

/// Whether a file is another user's, or has another name.
#[cfg(unix)]
fn is_shared(file: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.nlink() > 1 || file.uid() != rustix::process::geteuid().as_raw()
}

#[cfg(not(unix))]
fn is_shared(_: &Metadata) -> bool {
    false
}

fn overwrite(target: &Path, mut draft: &File) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let (old_length, length) = (file.seek(SeekFrom::End(0))?, draft.metadata()?.len());
    // The room is claimed first, so that a full disk shows before anything is lost.
    let mut room = io::repeat(0).take(length.saturating_sub(old_length));
    if let Err(error) = io::copy(&mut room, &mut file) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    draft.rewind()?;
    io::copy(&mut draft, &mut file)?;
    file.set_len(length)
}
