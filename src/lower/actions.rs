//! The moves that every semantic action is made of: on the three stacks, and towards whoever watches.
//!
//! Invariant: a jump forwards is emitted open, waits on the jump stack, and is filled as soon as
//! its target is the next quad. Each construct leaves the stacks as it found them, but for the
//! value of an expression.

use std::ops::Range;

use quadrille_vm::view::translation::{Action, Bracket, Operator, TableEntry};
use quadrille_vm::{Operand, Quad, QuadId, Span};

use super::Generator;

/// The target of a jump that is still open, which says what it waits for: an [`Exit`]'s number,
/// counted down from the largest.
const OPEN: u32 = u32::MAX;

/// A place that the quads have not reached yet, such as the end of an `if`. With short circuit,
/// several jumps may wait for one.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    /// What those jumps have for a target meanwhile.
    placeholder: QuadId,
    /// The height of the jump stack when it was made. Its jumps lie above that.
    pub height: usize,
}

/// The `bytes` of `span`, counted from its start.
fn part(span: Span, bytes: Range<usize>) -> Span {
    Span::new(span.file, span.range().start + bytes.start..span.range().start + bytes.end)
}

impl Generator<'_> {
    /// Ends a semantic action, which belongs to the token at `span`.
    pub(super) fn did(&mut self, action: Action, span: Span) {
        if let Some(recorder) = &mut self.recorder {
            recorder.step(action, span, self.out.function, self.out.program, &mut self.stacks);
        }
    }

    /// Notes that the action at hand makes this entry in a table.
    pub(super) fn enter(&mut self, entry: TableEntry) {
        if let Some(recorder) = &mut self.recorder {
            recorder.enter(entry);
        }
    }

    /// Makes the next quad and the next action the first of a statement.
    pub(super) fn start_statement(&mut self) {
        self.out.start_statement();
        self.start_declaration();
    }

    /// Makes the next action the first of something that has no quad to stop at.
    pub(super) fn start_declaration(&mut self) {
        if let Some(recorder) = &mut self.recorder {
            recorder.start_statement();
        }
    }

    pub(super) fn push_operand(&mut self, operand: Operand, span: Span) {
        self.stacks.operands.push(operand);
        self.did(Action::Operand, span);
    }

    pub(super) fn pop_operand(&mut self) -> Operand {
        self.stacks.operands.pop()
    }

    pub(super) fn push_operator(&mut self, operator: Operator, span: Span) {
        self.stacks.operators.push(operator);
        self.did(Action::Operator, span);
    }

    /// Does what is `inside` the brackets that end `span`, over a false bottom.
    pub(super) fn bracketed(
        &mut self,
        bracket: Bracket,
        span: Span,
        inside: impl FnOnce(&mut Self),
    ) {
        self.stacks.operators.push(Operator::FalseBottom);
        self.did(Action::Open(bracket), self.token(span, ['(', '[']));
        inside(self);
        self.stacks.operators.pop();
        self.did(Action::Close(bracket), self.last_token(span));
    }

    /// The text at `span`. Only a watcher needs tokens, so without one there is none.
    fn watched_text(&self, span: Span) -> &str {
        let file = self.recorder.as_ref().map(|_| self.out.program.file(span));
        file.and_then(|file| file.text().get(span.range())).unwrap_or_default()
    }

    /// The first of `signs` in `span`, or else all of it.
    pub(super) fn token<const N: usize>(&self, span: Span, signs: [char; N]) -> Span {
        self.watched_text(span).find(signs).map_or(span, |at| part(span, at..at + 1))
    }

    /// The bracket that ends `span`, or else all of it.
    fn last_token(&self, span: Span) -> Span {
        let before = self.watched_text(span).strip_suffix([')', ']']);
        before.map_or(span, |before| part(span, before.len()..before.len() + 1))
    }

    /// What stands between the parentheses that open and end `span`.
    pub(super) fn inside(&self, span: Span) -> Span {
        let text = self.watched_text(span);
        let Some(inside) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else {
            return span;
        };
        let start = 1 + inside.len() - inside.trim_start().len();
        part(span, start..start + inside.trim().len())
    }

    /// The word that follows `span`, such as `else`; or `span`, if something else does.
    pub(super) fn word_after(&self, span: Span) -> Span {
        let end = self.recorder.as_ref().map_or(0, |_| self.out.program.file(span).text().len());
        let rest = Span { start: span.end, end: end as u32, ..span };
        let text = self.watched_text(rest);
        let start = text.len() - text.trim_start().len();
        match text[start..].bytes().take_while(u8::is_ascii_alphabetic).count() {
            0 => span,
            length => part(rest, start..start + length),
        }
    }

    pub(super) fn exit(&mut self) -> Exit {
        self.exits += 1;
        Exit { placeholder: QuadId(OPEN - self.exits), height: self.stacks.jumps.items().len() }
    }

    /// Emits an open `GOTO`, and pushes it.
    pub(super) fn goto(&mut self, exit: Exit, span: Span) {
        let jump = self.out.emit(Quad::Goto { target: exit.placeholder }, span);
        self.stacks.jumps.push(jump);
    }

    /// Emits an open `GotoT` or `GotoF`, and pushes it.
    pub(super) fn goto_if(&mut self, condition: Operand, when: bool, exit: Exit, span: Span) {
        let jump = self.out.emit(Quad::Branch { when, condition, target: exit.placeholder }, span);
        self.stacks.jumps.push(jump);
    }

    /// Backpatching: pops the jumps that wait for `exit`, and makes the next quad their target.
    /// Says whether there were any.
    pub(super) fn fill(&mut self, exit: Exit) -> bool {
        let (next, mut has_filled) = (self.out.program.next_quad(), false);
        for jump in self.stacks.jumps.pop_to(exit.height) {
            match self.out.program.quad_mut(jump).target_mut() {
                Some(target) if *target == exit.placeholder => *target = next,
                // It waits for an exit further on.
                _ => {
                    self.stacks.jumps.push(jump);
                    continue;
                }
            }
            has_filled = true;
            if let Some(recorder) = &mut self.recorder {
                recorder.fill(jump);
            }
        }
        has_filled
    }

    /// Fills the jumps to `exit`, as an action of its own if there are any.
    pub(super) fn arrive(&mut self, exit: Exit, span: Span) {
        if self.fill(exit) {
            self.did(Action::Fill, span);
        }
    }
}
