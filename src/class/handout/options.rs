//! What a teacher can choose about a handout.

use crate::class::Locale;

/// A part of a handout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Part {
    /// The lines around the moment
    Source,
    /// The quads around the next one, and around those that calls return to
    Quads,
    /// The global segment
    Globals,
    /// The local segment, as a table for each call
    Frames,
    /// The local segment as one array, with the offset stack pointing into it
    Segment,
    /// The constant segment
    Constants,
    /// The context and offset stacks, or the stack of stack code
    Stacks,
    /// The heap
    Heap,
    /// What the program has printed
    Output,
    /// The running call, as the executable lays it out
    X86,
}

/// What a handout shows, and in what form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HandoutOptions {
    /// With none, it has those that suit the program.
    pub parts: Vec<Part>,
    /// Stands above the line that names the moment.
    pub title: Option<String>,
    /// Whether its picture is one 16:9 slide, and not A4 pages.
    pub landscape: bool,
    /// Whether to show the compiler's own cells, and temporaries that have not been written.
    pub all_cells: bool,
    /// The language of its fixed words.
    pub locale: Locale,
}
