//! The numbers by which a program's parts name each other, and the way back to the source.

use std::fmt;

use crate::{Segment, Span};

/// A quad's place in its program, from 0. A view shows `Program::quad_number` instead, since a map
/// may count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuadId(pub u32);

impl QuadId {
    /// For indexing a list with an entry for each quad.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The quad after this one.
    pub fn next(self) -> QuadId {
        QuadId(self.0 + 1)
    }
}

impl fmt::Display for QuadId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A row's number in the function directory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

impl FunctionId {
    /// The code outside all functions. It has no frame: its variables and temporaries are global.
    pub const TOP: FunctionId = FunctionId(0);

    /// Where its own cells are: among the globals for the main program, or else in its frame.
    pub fn segment(self) -> Segment {
        if self == FunctionId::TOP { Segment::Global } else { Segment::Local }
    }

    /// For indexing a list with an entry for each function.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a text that a quad prints or fails with. It takes no address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextId(pub u32);

/// Where a quad came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The very expression or statement that it stands for.
    pub span: Span,
    /// The function in whose frame it runs.
    pub function: FunctionId,
    /// Whether it is the first quad of a statement: where `step` stops.
    pub starts_statement: bool,
    /// The function that it was copied from, if a call of that was inlined.
    pub inlined: Option<FunctionId>,
    /// That call, among the inlined calls of `function`.
    #[doc(hidden)]
    pub call: Option<u32>,
    /// How many inlined calls it is inside.
    #[doc(hidden)]
    pub level: u8,
    /// Bit `n` is set if it is also the first quad of the calling statement at level `n`.
    starts_callers: u8,
}

impl Origin {
    /// The origin of a quad that stands where the source put it.
    pub fn new(span: Span, function: FunctionId, starts_statement: bool) -> Origin {
        Origin { span, function, starts_statement, ..Origin::default() }
    }

    /// The same place, for a quad that `step` does not stop at.
    pub fn within_statement(self) -> Origin {
        Origin { starts_statement: false, starts_callers: 0, ..self }
    }

    /// The statements that start at its quad: a bit for each level of inlining, up to its own.
    #[doc(hidden)]
    pub fn starts(self) -> u8 {
        self.starts_callers | u8::from(self.starts_statement) << self.level
    }

    /// Sets [`Origin::starts`]. Bits for levels deeper than its own are ignored.
    #[doc(hidden)]
    pub fn set_starts(&mut self, starts: u8) {
        self.starts_statement = starts >> self.level & 1 == 1;
        self.starts_callers = starts & ((1 << self.level) - 1);
    }

    /// The same place, for a copy of its quad that stands in `caller`.
    pub fn inlined_in(self, caller: FunctionId) -> Origin {
        Origin { function: caller, inlined: Some(self.author()), ..self }
    }

    /// The function in whose text it is.
    pub fn author(self) -> FunctionId {
        self.inlined.unwrap_or(self.function)
    }
}

/// A place that a jump or a call can reach by a value that is only known in the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    /// Its quad.
    pub quad: QuadId,
    /// What its source calls it.
    pub number: u32,
}
