//! Scratch files and child processes, none of which outlives the command.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Output};

use tempfile::{NamedTempFile, TempDir};

use super::signals::Guarded;
use super::status::{Failure, Outcome, reason};

/// A hidden file in `folder`, to be renamed once it is whole.
pub fn draft(folder: &Path) -> io::Result<Guarded<NamedTempFile>> {
    Guarded::new(|| {
        // `File::create_new` gives the permissions of an ordinary file, which a temporary one lacks.
        let draft = tempfile::Builder::new()
            .prefix(".quadrille")
            .make_in(folder, |path| File::create_new(path))?;
        let path = draft.path().to_owned();
        Ok((draft, move || drop(fs::remove_file(path))))
    })
}

/// An empty folder in the system's temporary one.
pub fn folder() -> Outcome<Guarded<TempDir>> {
    let made = Guarded::new(|| {
        let folder = tempfile::Builder::new().prefix("quadrille").tempdir()?;
        let path = folder.path().to_owned();
        // Whoever was writing there may add one last file while it is being emptied.
        Ok((folder, move || _ = (0..10).find(|_| fs::remove_dir_all(&path).is_ok())))
    });
    made.map_err(|error| {
        Failure::usage(format!(
            "cannot make a scratch folder in {}: {}; name another place in TMPDIR",
            std::env::temp_dir().display(),
            reason(&error)
        ))
    })
}

/// Runs a tool that may start others, as the C compiler does.
pub fn run_tool(command: &mut Command) -> io::Result<Output> {
    spawn_group(command)?.finish(Child::wait_with_output)
}

/// Starts a child as the leader of a process group, so that [`kill`] reaches its own children too.
pub fn spawn_group(command: &mut Command) -> io::Result<Guarded<Child>> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    spawn(command)
}

/// Waits for a program that shares our terminal. A signal that ends it ends us too.
pub fn wait_for_program(mut program: Guarded<Child>) -> io::Result<ExitStatus> {
    let status = program.wait()?;
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status)
        && super::signals::ENDINGS.contains(&signal)
    {
        super::signals::end(signal);
    }
    Ok(status)
}

/// Starts a child, which must be waited for by the same thread.
pub fn spawn(command: &mut Command) -> io::Result<Guarded<Child>> {
    #[cfg(target_os = "linux")]
    die_with_us(command);
    Guarded::new(|| {
        let child = command.spawn()?;
        let id = child.id();
        Ok((child, move || kill(id)))
    })
}

/// SIGKILL runs no cleanup, so the kernel is asked to kill the child when this thread ends.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "only the child can ask, between fork and exec")]
fn die_with_us(command: &mut Command) {
    use rustix::process::{Signal, getpid, getppid, set_parent_process_death_signal};
    let parent = getpid();
    let ask = move || {
        let _ = set_parent_process_death_signal(Some(Signal::KILL));
        // We may have died before it asked.
        if getppid() == Some(parent) { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    };
    // SAFETY: `ask` makes two system calls, and neither allocates nor takes a lock.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, ask) };
}

/// Kills a child, and its group if it leads one.
#[cfg(unix)]
pub fn kill(id: u32) {
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    if let Some(child) = id.try_into().ok().and_then(Pid::from_raw) {
        let _ = kill_process_group(child, Signal::KILL);
        let _ = kill_process(child, Signal::KILL);
    }
}

/// Kills a child and its descendants. Windows has no groups, but a command for this.
#[cfg(not(unix))]
pub fn kill(id: u32) {
    let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id.to_string()]).output();
}
