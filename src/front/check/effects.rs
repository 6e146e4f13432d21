//! The effect analysis: whether each variable is Declared, Initialized or Used.
//!
//! The checker tells it each event, in source order. No state is copied for an `if`: a trail lists
//! the variables that got their first value, so a branch is undone and merged at the cost of what
//! it set. Becoming Used needs no undoing, since the merge would take the greater state anyway. A
//! merge keeps one entry for every two that it takes, so the whole walk is linear.

use std::collections::HashMap;

use quadrille_vm::Span;

use super::Checker;
use crate::front::kit::quote;
use crate::front::syntax::{self, Block};
use crate::text::Diagnostic;
use crate::tree::{Arm, Home, Stmt, StmtKind, VarId};

/// The state of a variable at a point of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    #[default]
    Declared,
    Initialized,
    Used,
}

#[derive(Clone, Copy, Debug, Default)]
struct VariableState {
    effect: Effect,
    /// Whether it is read anywhere, which no merge takes back.
    is_read: bool,
    /// Whether an error has been reported about it, so that nothing more is said.
    has_error: bool,
    /// The last branch that left it unset while the other set it.
    gap: Option<Gap>,
}

/// A branch that leaves a variable unset, and what to say there.
type Gap = (Span, &'static str);

const LEAVES_UNSET: &str = "this branch leaves it unset";

/// The variables to which a branch gave a first value, and the states that they reached.
type Set = HashMap<VarId, Effect>;

/// The effects of all variables, by their rows among the symbols.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    rows: Vec<VariableState>,
    /// Each row as it was before a change, so that a REPL entry can be taken back.
    history: Vec<(VarId, VariableState)>,
}

impl Effects {
    pub fn of(&self, id: VarId) -> Effect {
        self.row(id).effect
    }

    fn row(&self, id: VarId) -> VariableState {
        self.rows.get(id.0).copied().unwrap_or_default()
    }

    /// How many changes there have been.
    pub(super) fn changes(&self) -> usize {
        self.history.len()
    }

    /// Goes back to when there were so many `variables` and `changes`.
    pub(super) fn rewind(&mut self, variables: usize, changes: usize) {
        for (id, row) in self.history.drain(changes.min(self.history.len())..).rev() {
            self.rows[id.0] = row;
        }
        self.rows.truncate(variables);
    }

    fn change(&mut self, id: VarId) -> &mut VariableState {
        self.rows.resize(self.rows.len().max(id.0 + 1), VariableState::default());
        self.history.push((id, self.rows[id.0]));
        &mut self.rows[id.0]
    }
}

/// What the walk of one text keeps.
#[derive(Default)]
pub(super) struct Walk {
    /// The variables that have got their first value, in order.
    trail: Vec<VarId>,
    /// For each `if` that the walk is in, its arms before the present one.
    not_taken: Vec<Span>,
}

impl Checker<'_> {
    /// `id` gets a value.
    pub(super) fn note_write(&mut self, id: VarId) {
        if self.rules.tracks_effects && self.names.effects.of(id) == Effect::Declared {
            self.names.effects.change(id).effect = Effect::Initialized;
            self.walk.trail.push(id);
        }
    }

    /// `id` is read at `span`.
    pub(super) fn note_read(&mut self, id: VarId, span: Span) {
        if !self.rules.tracks_effects || self.names.effects.of(id) == Effect::Used {
            return;
        }
        let row = self.names.effects.change(id);
        row.is_read = true;
        if row.effect == Effect::Initialized {
            row.effect = Effect::Used;
        } else if !std::mem::replace(&mut row.has_error, true) {
            self.report(self.uninitialised(id, span));
        }
    }

    /// The declaration of `id` is in error, so it is not also called unused.
    pub(super) fn note_error(&mut self, id: VarId) {
        self.names.effects.change(id).has_error = true;
    }

    fn uninitialised(&self, id: VarId, span: Span) -> Diagnostic {
        let symbol = &self.names.symbols[id];
        let error = Diagnostic::error(span, format!("{} is uninitialised", quote(&symbol.name)))
            .label("read here")
            .also(symbol.span, "declared here, without a value");
        let is_on_path = |gap: Span| !self.walk.not_taken.iter().any(|other| other.contains(gap));
        let gap = self.names.effects.row(id).gap.filter(|&(gap, _)| is_on_path(gap));
        let help = if self.lent == Some(span) {
            "a `var` argument needs a value first, even if the function only assigns it"
        } else if gap.is_some() {
            "assign it in both branches, or give it a value where it is declared"
        } else {
            "give it a value before it is read"
        };
        gap.into_iter().fold(error, |error, (at, text)| error.also(at, text)).help(help)
    }

    /// Checks the branches of an `if`, each from the same state, and merges their effects.
    pub(super) fn branches(
        &mut self,
        arms: &[syntax::Arm],
        otherwise: Option<&Block>,
    ) -> Option<StmtKind> {
        let (mut checked, mut set_by_each) = (Vec::new(), Vec::new());
        let outer = self.walk.not_taken.len();
        for arm in arms {
            let condition = self.condition(&arm.condition);
            let (then, set) = self.branch(&arm.then);
            checked.push(condition.map(|condition| Arm {
                head: arm.head,
                condition,
                then,
                end: arm.then.end,
            }));
            set_by_each.push(set);
            self.walk.not_taken.truncate(outer);
            self.walk.not_taken.push(arms[0].head.to(arm.then.end));
        }
        let (last, set_by_last) = otherwise.map(|block| self.branch(block)).unzip();
        self.walk.not_taken.pop();

        // From the last arm up, each is merged with all that follows its `else`.
        let no_else = (arms.last()?.head, "when this is false, it is left unset");
        let mut rest = (set_by_last.unwrap_or_default(), otherwise.map_or(no_else, left_unset));
        for (arm, set) in arms.iter().zip(set_by_each).rev() {
            rest = (self.merge((set, left_unset(&arm.then)), rest), (arm.head, LEAVES_UNSET));
        }
        for (id, effect) in rest.0 {
            self.names.effects.change(id).effect = effect;
            self.walk.trail.push(id);
        }
        let end = otherwise.unwrap_or(&arms.last()?.then).end;
        Some(StmtKind::If {
            arms: checked.into_iter().collect::<Option<_>>()?,
            otherwise: last,
            end,
        })
    }

    /// What both branches set. A variable that only one sets gets the other's gap.
    fn merge(&mut self, first: (Set, Gap), mut second: (Set, Gap)) -> Set {
        let mut both = Set::new();
        for (id, effect) in first.0 {
            match second.0.remove(&id) {
                Some(other) => drop(both.insert(id, effect.max(other))),
                None => self.names.effects.change(id).gap = Some(second.1),
            }
        }
        for id in second.0.into_keys() {
            self.names.effects.change(id).gap = Some(first.1);
        }
        both
    }

    /// Checks one branch. The outer variables to which it gave a first value are made Declared
    /// again, and handed back with the states that they reached.
    fn branch(&mut self, block: &Block) -> (Vec<Stmt>, Set) {
        let (start, outer) = (self.walk.trail.len(), self.names.symbols.variables.len());
        let statements = self.block(block);
        let set = self.walk.trail.drain(start..).filter(|id| id.0 < outer);
        let undo = |id| (id, std::mem::take(&mut self.names.effects.change(id).effect));
        (statements, set.map(undo).collect())
    }

    /// Warns of each variable of this text that is never read. A later entry may yet read a global.
    pub(super) fn warn_of_unused(&mut self) {
        for (index, symbol) in
            self.names.symbols.variables.iter().enumerate().skip(self.first_variable)
        {
            let row = self.names.effects.row(VarId(index));
            let lives_on = !self.is_whole && symbol.home == Home::Global && symbol.scope.is_none();
            let has_error = row.has_error || self.missed.contains(&symbol.span.start);
            if !(row.is_read || has_error || lives_on) {
                let message = format!("{} is unused", quote(&symbol.name));
                let label = match row.effect {
                    Effect::Declared => "it is never read",
                    _ => "it has a value, but is never read",
                };
                self.problems.report(Diagnostic::warning(symbol.span, message).label(label));
            }
        }
    }
}

/// The label for a branch that does not set a variable.
fn left_unset(block: &Block) -> Gap {
    match block.statements.first() {
        Some(only) if !block.is_braced => (only.span, LEAVES_UNSET),
        _ => (block.end, "the branch that ends here leaves it unset"),
    }
}
