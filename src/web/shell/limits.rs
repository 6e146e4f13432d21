//! Where the page gives less than the installed command does, and how it says so.

use quadrille::vm::Bytes;
use quadrille::{MAX_SOURCE_BYTES, NESTING_LIMIT};

/// What a run may use. The debugger keeps copies, and a tab has 2 GiB at best.
pub const MAX_MEMORY: u64 = 256 << 20;

/// How many quads a download may run, since nobody is watching it.
pub const MAX_STEPS: u64 = 100_000_000;

/// The size of the largest download.
pub const MAX_DOWNLOAD: usize = 64 << 20;

/// How many seconds the prompt gives to running entries again, which it cannot do in slices.
pub const REPLAY_SECONDS: u32 = 5;

pub const ABSENT: &str = "A browser has no C compiler and runs no commands, so making an executable \
    (`quadrille build`), linking your own C and testing your compiler (`quadrille test`) need \
    the installed quadrille: its README says how to get it.";

/// Each limit in words: what it bounds, and to how much.
pub fn all() -> [(&'static str, String); 6] {
    [
        ("a file", Bytes(MAX_SOURCE_BYTES as u64).to_string()),
        ("nesting of blocks, parentheses and calls", format!("{NESTING_LIMIT} levels")),
        ("a run's memory", Bytes(MAX_MEMORY).to_string()),
        ("the run behind a handout or a trace", format!("{} million quads", MAX_STEPS / 1_000_000)),
        ("a download", Bytes(MAX_DOWNLOAD as u64).to_string()),
        (
            "running entries again, for :why, :redo or a session",
            format!("{REPLAY_SECONDS} seconds"),
        ),
    ]
}

/// `message`, with a note if it advises what only the installed command can do.
pub fn with_pointer(message: String) -> String {
    if !message.contains("--max-") && !message.contains("`quadrille ") {
        return message;
    }
    format!(
        "{}\n  note: that needs the installed quadrille, which has higher limits than this page and \
         can use a C compiler. Its README says how to get it.\n",
        message.trim_end()
    )
}
