//! What the optimiser leaves for the debugger: which calls it inlined, and which values it relies on.

use std::ops::Range;

use super::{FunctionId, Origin, Program, QuadId};
use crate::{Addr, Span};

/// A call that was replaced by a copy of its function's quads.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlinedCall {
    /// The function that was copied.
    pub function: FunctionId,
    /// The text of the call.
    pub span: Span,
    /// The inlined call in whose copy that text stands, if any.
    pub caller: Option<u32>,
}

/// Something that optimised quads take for granted about a variable.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    /// The variable's cell.
    pub cell: Addr,
    /// The variable that is read from this cell too. If none, some use of the variable has been
    /// worked out ahead, and will not look at the cell.
    pub copy: Option<Addr>,
    /// The quads before which it is made, in order.
    pub quads: Vec<Range<QuadId>>,
}

/// Whether one of `ranges`, which are in order, holds `quad`.
pub(crate) fn covers(ranges: &[Range<QuadId>], quad: QuadId) -> bool {
    let next = ranges.get(ranges.partition_point(|quads| quads.end <= quad));
    next.is_some_and(|quads| quads.contains(&quad))
}

impl Program {
    /// Where `quad` stands in the text of the function `level` inlined calls below its frame's own:
    /// at a call, or if `level` is as deep as the quad, at its own text.
    #[doc(hidden)]
    pub fn origin_at_level(&self, quad: QuadId, level: u8) -> Origin {
        let mut origin = self.origin(quad);
        let calls = &self.function(origin.function).inlined_calls;
        while origin.level > level
            && let Some(call) = origin.call.and_then(|call| calls.get(call as usize))
        {
            let starts = origin.starts();
            (origin.span, origin.call, origin.level) = (call.span, call.caller, origin.level - 1);
            origin.inlined = call.caller.map(|caller| calls[caller as usize].function);
            origin.set_starts(starts);
        }
        origin
    }

    /// The places in the source that `quad` stands for, outermost first. Only an inlined quad has
    /// more than one.
    #[doc(hidden)]
    pub fn origins(&self, quad: QuadId) -> impl DoubleEndedIterator<Item = Origin> {
        (0..=self.origin(quad).level).map(move |level| self.origin_at_level(quad, level))
    }
}
