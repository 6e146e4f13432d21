//! Where the user stands in inlined code. An inlined call has no frame, and its first quad may also
//! be the first of the statement that makes it. So a place is a quad and a *level*: how many inlined
//! calls the user has gone into.

use super::Debugger;
use crate::{Origin, QuadId};

impl Origin {
    /// The level at which the run comes to this quad: that of the outermost statement that it starts.
    #[doc(hidden)]
    pub fn arrival_level(self) -> u8 {
        self.level.min(self.starts().trailing_zeros() as u8)
    }
}

impl Debugger {
    /// The place in the source at which the call at `depth` stands.
    #[doc(hidden)]
    pub fn origin_at(&self, depth: usize) -> Origin {
        let (program, quad) = (self.machine.program(), self.machine.pc_at(depth));
        if depth < self.machine.depth() {
            return program.origin(quad);
        }
        match self.entered {
            Some((step, level)) if step == self.now() => program.origin_at_level(quad, level),
            _ => program.origin_at_level(quad, program.origin(quad).arrival_level()),
        }
    }

    /// The place in the source of the next quad.
    #[doc(hidden)]
    pub fn origin(&self) -> Origin {
        self.origin_at(self.machine.depth())
    }

    /// The place that a stop at all of `quads` stands for in `quad`, which is one of them:
    /// the outermost whose function has a part in each.
    pub(super) fn origin_among(&self, quad: QuadId, quads: &[QuadId]) -> Origin {
        let program = self.machine.program();
        let own = program.origin(quad);
        let is_common = |place: &Origin| {
            quads.iter().all(|&other| program.origins(other).any(|o| o.author() == place.author()))
        };
        program.origins(quad).skip(own.arrival_level().into()).find(is_common).unwrap_or(own)
    }

    /// Stands at the level that the breakpoint with this number means, if it is on the next quad.
    pub(super) fn enter_breakpoint(&mut self, number: u32) {
        let pc = self.machine.pc();
        let breakpoint = self.breakpoints().iter().find(|breakpoint| breakpoint.number == number);
        if let Some(breakpoint) = breakpoint.filter(|breakpoint| breakpoint.quads().contains(&pc)) {
            self.entered = Some((self.now(), self.origin_among(pc, breakpoint.quads()).level));
        }
    }
}
