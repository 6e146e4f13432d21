//! The descendants of a process, those that have left its group included.
//!
//! They are read from `/proc`, so only Linux finds any. Elsewhere, killing the group has to do.

use std::convert::Infallible;
use std::fs;

use crate::cli::scratch;
use crate::cli::signals::Guarded;

struct Process {
    id: u32,
    parent: u32,
    group: u32,
}

/// The processes that have not ended.
fn living() -> Vec<Process> {
    let read = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        // "ID (NAME) STATE PARENT GROUP ...", where the name may hold anything.
        let stat = fs::read(entry.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let mut fields = stat.rsplit_once(") ")?.1.split(' ');
        let (state, parent, group) = (fields.next()?, fields.next()?, fields.next()?);
        let process = Process { id, parent: parent.parse().ok()?, group: group.parse().ok()? };
        (state != "Z").then_some(process)
    };
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(read).collect()
}

/// The processes that `is_root` picks, and all their descendants.
fn descending_from(is_root: impl Fn(&Process) -> bool) -> Vec<u32> {
    let (roots, mut others): (Vec<_>, Vec<_>) = living().into_iter().partition(is_root);
    let mut found: Vec<_> = roots.iter().map(|root| root.id).collect();
    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        found.extend(others.extract_if(.., |other| other.parent == parent).map(|child| child.id));
        next += 1;
    }
    found
}

/// The group that `leader` leads, and whatever that has started.
pub fn of(leader: u32) -> Vec<u32> {
    descending_from(|process| process.id == leader || process.group == leader)
}

/// Kills the family of `leader`.
pub fn kill(leader: u32) {
    of(leader).into_iter().for_each(scratch::kill);
}

/// Collects the dead of a group, which [`adopt_orphans`] has made our children.
pub fn reap(_leader: u32) {
    #[cfg(target_os = "linux")]
    if let Some(group) = rustix::process::Pid::from_raw(_leader.cast_signed()) {
        use rustix::process::{WaitOptions, waitpgid};
        while let Ok(Some(_)) = waitpgid(group, WaitOptions::empty()) {}
    }
}

/// Kills every process that we have started, directly or not, when it is dropped.
pub struct Orphans {
    /// The children that came with the process, as a shell's `<(...)` makes.
    spared: Vec<u32>,
}

/// From now on, a descendant whose parent ends becomes our child, so that even a daemon is found.
pub fn adopt_orphans() -> Guarded<Orphans> {
    let spared = descending_from(|process| process.parent == std::process::id());
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
    let Ok(orphans) = Guarded::new(|| {
        Ok::<_, Infallible>((Orphans { spared: spared.clone() }, move || drop(Orphans { spared })))
    });
    orphans
}

impl Drop for Orphans {
    fn drop(&mut self) {
        let us = std::process::id();
        // One of them may start another while we look.
        for _ in 0..100 {
            let left = descending_from(|it| it.parent == us && !self.spared.contains(&it.id));
            if left.is_empty() {
                return;
            }
            left.into_iter().for_each(scratch::kill);
        }
    }
}
