//! Why a variable may have no value, though its cell always holds some bits.

use std::fmt;
use std::ops::Range;

use super::Scene;
use crate::{Cell, FrameId, QuadId, Span, Variable};

/// The reason that a variable has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Absence {
    /// The run has not got past its declaration.
    NotDefinedYet,
    /// The run has left its block.
    OutOfScope,
    /// The optimiser has dropped or moved an assignment to it.
    OptimisedOut,
}

impl Absence {
    /// Why a variable with this `scope` has no value at the text `here`, if that is outside it.
    pub(crate) fn outside(scope: Span, here: Span) -> Option<Absence> {
        if scope.contains(here) {
            return None;
        }
        let is_before = (here.file.0, here.start) < (scope.file.0, scope.start);
        Some(if is_before { Absence::NotDefinedYet } else { Absence::OutOfScope })
    }

    /// Why a variable with this `lifetime` is not bound before `quad`, if it is not.
    pub(crate) fn outside_lifetime(lifetime: &Range<QuadId>, quad: QuadId) -> Option<Absence> {
        if lifetime.contains(&quad) {
            return None;
        }
        Some(if quad < lifetime.start { Absence::NotDefinedYet } else { Absence::OutOfScope })
    }

    /// As it goes after "is".
    pub fn words(self) -> &'static str {
        match self {
            Absence::NotDefinedYet => "not defined yet",
            Absence::OutOfScope => "out of scope",
            Absence::OptimisedOut => "optimised out",
        }
    }

    /// For a narrow column.
    pub fn briefly(self) -> &'static str {
        match self {
            Absence::NotDefinedYet => "not yet",
            Absence::OutOfScope => "ended",
            Absence::OptimisedOut => "gone",
        }
    }
}

/// What stands in the place of a value: `<optimised out>`.
impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.words())
    }
}

impl Scene<'_> {
    /// Why the variable that owns `cell` has no value, if it has none.
    pub(super) fn absence(self, cell: Cell) -> Option<Absence> {
        let owner = self.program().owner(self.machine.function_of(cell.frame), cell.addr)?;
        let unscoped = self.scope_absence(cell.frame, owner.variable);
        // A global can be named anywhere, even before its definition has run.
        let unscoped = unscoped.or_else(|| self.lifetime_absence(cell.frame, owner.variable));
        unscoped.or_else(|| self.machine.is_gone(cell).then_some(Absence::OptimisedOut))
    }

    /// Why `variable`, which is one of `frame`'s, cannot be named where that frame stands.
    pub(super) fn scope_absence(self, frame: FrameId, variable: &Variable) -> Option<Absence> {
        let scope = variable.scope?;
        if variable.lifetime.is_some() {
            return self.lifetime_absence(frame, variable);
        }
        let Some((quad, has_run)) = self.viewpoint(frame) else {
            return Some(Absence::NotDefinedYet);
        };
        // In inlined code, the frame's own function stands at the call.
        let origin = self.program().origin_at_level(quad, 0);
        // Only the quad that stores a variable's first value has the declaration for its text.
        let has_defined = has_run && origin.span.contains(variable.span);
        if has_defined {
            return None;
        }
        if origin.inlined.is_some() {
            return self.absence_around_inlined(quad, variable, scope);
        }
        Absence::outside(scope, origin.span)
    }

    /// Why `variable` is not bound where `frame` stands, if it has a lifetime and is outside that.
    fn lifetime_absence(self, frame: FrameId, variable: &Variable) -> Option<Absence> {
        let lifetime = variable.lifetime.as_ref()?;
        let Some((quad, has_run)) = self.viewpoint(frame) else {
            return Some(Absence::NotDefinedYet);
        };
        // The quad before the lifetime is the one that binds the variable.
        let has_bound = has_run && quad.next() == lifetime.start && !lifetime.is_empty();
        if has_bound { None } else { Absence::outside_lifetime(lifetime, quad) }
    }

    /// The text of an inlined `quad` says nothing of where its caller stands. The call lies between
    /// the caller's own quads on either side, so a variable is in scope if it is at either of them.
    fn absence_around_inlined(
        self,
        quad: QuadId,
        variable: &Variable,
        scope: Span,
    ) -> Option<Absence> {
        let program = self.program();
        let nearest_text = |ids: &mut dyn Iterator<Item = u32>| {
            let origins = ids.map(|id| program.origin(QuadId(id)));
            let mut own = origins.take_while(|it| it.function == program.origin(quad).function);
            Some(own.find(|origin| origin.inlined.is_none())?.span)
        };
        let before = nearest_text(&mut (0..quad.0).rev());
        if before.is_some_and(|span| scope.contains(span) || span.contains(variable.span)) {
            return None;
        }
        Absence::outside(scope, nearest_text(&mut (quad.0..program.next_quad().0))?)
    }

    /// The quad at which `frame` stands, and whether it has run; none before the frame is called.
    fn viewpoint(self, frame: FrameId) -> Option<(QuadId, bool)> {
        match self.last_run {
            Some((last_frame, quad)) if last_frame == frame => Some((quad, true)),
            _ => Some((self.machine.frame(frame).pc?, false)),
        }
    }
}
