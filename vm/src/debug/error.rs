//! Why the debugger could not do what it was asked. A call that fails has changed nothing.

use crate::view::Absence;
use crate::{LoadError, Trap, excerpt};

/// The error of every typed call of the debugger.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DebugError {
    /// The expression is not valid where it stands. The message is its compiler's.
    #[error("{0}")]
    BadExpression(String),
    /// The expression uses a variable that has no value there.
    #[error("`{name}` is {}", advice(*absence))]
    Absent {
        /// The variable.
        name: String,
        /// Why it has none.
        absence: Absence,
    },
    /// The expression ended in a run-time error.
    #[error("{0}")]
    Trapped(Trap),
    /// The expression was still running after this many quads.
    #[error("it was cut short: it had not finished after {0} quads")]
    CutShort(u64),
    /// The expression is a call with no result.
    #[error("`{0}` has no value")]
    Void(String),
    /// A call with no result was given as a condition.
    #[error("`{0}` has no value, so it is no condition")]
    VoidCondition(String),
    /// One cell was wanted, and this is an array or an object.
    #[error("`{0}` is more than one cell: pick an element or an attribute")]
    ManyCells(String),
    /// A cell was wanted, and this is only a value.
    #[error("`{0}` is not a cell: name a variable, an element, or an @ADDRESS")]
    NotACell(String),
    /// The selected call has no cell at this address.
    #[error("there is no cell at address {0} in this frame: `map` shows those in use")]
    NoSuchAddress(u32),
    /// No quad has the number.
    #[error("the quads go from *{first} to *{last}")]
    NoSuchQuad {
        /// The number of the program's first quad.
        first: u32,
        /// That of its last.
        last: u32,
    },
    /// No file of the program has this name.
    #[error("there is no file `{0}` in this program")]
    NoSuchFile(String),
    /// No statement starts on this line, or on a later one.
    #[error("there is no code at or after line {0}")]
    NoSuchLine(u32),
    /// No function has this name.
    #[error("there is no function `{}`{}", excerpt(name, 60), hint(nearest.as_deref()))]
    NoSuchFunction {
        /// The name that was asked for.
        name: String,
        /// A function whose name is nearly that.
        nearest: Option<String>,
    },
    /// No breakpoint or watchpoint has this number.
    #[error("there is no breakpoint {0}: `info breakpoints` lists them")]
    NoSuchBreakpoint(u32),
    /// No breakpoint is at the place that was named.
    #[error("there is no breakpoint there: `info breakpoints` lists them")]
    NoBreakpointThere,
    /// A breakpoint cannot be carried over to an edited file, which no longer has this line.
    #[error("its line, which was {0}, is gone")]
    LineIsGone(u32),
    /// The cell was to be gone through, and holds no pointer or reference that is set.
    #[error(
        "`{0}` leads to no cell here: `(t0)` takes a pointer that is set, and `*r` a reference"
    )]
    PointsNowhere(String),
    /// No display has this number.
    #[error("there is no display {0}")]
    NoSuchDisplay(usize),
    /// There are not that many calls in progress.
    #[error("the frames go from #0 to #{deepest}")]
    NoSuchFrame {
        /// The depth of the innermost call.
        deepest: usize,
    },
    /// A watchpoint on this would never stop the run.
    #[error("`{0}` has no cell that can change")]
    NeverChanges(String),
    /// A watchpoint cannot be carried over to a new run, since it followed one call of the old one.
    #[error("`{0}` was a local of a call that is gone")]
    CallIsGone(String),
    /// A constant cannot be set.
    #[error("`{0}` is in the constant segment, which is read-only")]
    ReadOnly(String),
    /// The optimised code would not see the new value everywhere that the source does.
    #[error(
        "`{0}` cannot be set here, since the optimiser has already used its value in code that is still to run: debug without -O to set it"
    )]
    AlreadyUsed(String),
    /// The new value is in heap cells that went when its expression ended.
    #[error(
        "`{0}` can only be given a value that is on the heap already, such as another variable's"
    )]
    NotOnHeap(String),
    /// The new value does not have the variable's type.
    #[error("`{name}` is {wanted}, and this value is {found}")]
    TypesDiffer {
        /// The variable.
        name: String,
        /// Its type, as the program's language spells that.
        wanted: String,
        /// The value's type.
        found: String,
    },
    /// The program has been told that no more input will come.
    #[error("the program's input has ended already")]
    InputClosed,
}

fn advice(absence: Absence) -> String {
    let advice = match absence {
        Absence::NotDefinedYet => ": it has a value once its declaration has run",
        Absence::OutOfScope => " here: its block has ended",
        Absence::OptimisedOut => " here: debug without -O to see it",
    };
    format!("{}{advice}", absence.words())
}

/// The end of a message that offers `nearest` in place of a misspelt word.
pub(super) fn hint(nearest: Option<&str>) -> String {
    nearest.map(|word| format!("; did you mean `{word}`?")).unwrap_or_default()
}

/// The one of `known` that `word` is most likely a misspelling of.
pub(super) fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let near = known.filter(|known| known.len().abs_diff(word.len()) <= 2 && known.len() < 100);
    let (distance, nearest) =
        near.map(|known| (strsim::damerau_levenshtein(word, known), known)).min()?;
    (distance <= 2).then_some(nearest)
}

impl From<LoadError> for DebugError {
    fn from(error: LoadError) -> DebugError {
        DebugError::BadExpression(error.to_string())
    }
}

/// The text commands report an error as its message.
impl From<DebugError> for String {
    fn from(error: DebugError) -> String {
        error.to_string()
    }
}
