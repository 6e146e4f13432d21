//! One step of a translation: what it did, and how things stood after it.

use super::{Action, Operator, Step, TableEntry, Translation};
use crate::{FunctionId, Notation, Operand, Program, QuadId, Span, Type, excerpt};

/// A step, and the generator's state after it.
#[derive(Clone, Copy)]
pub struct StepView<'a> {
    pub(super) translation: &'a Translation,
    /// Its number, from 0.
    pub index: usize,
}

/// What a reduction asked of the semantic cube, and the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CubeRow {
    /// The operator.
    pub operator: Operator,
    /// The type of its left operand, if it has two.
    pub left: Option<Type>,
    /// The type of its right or only operand.
    pub right: Type,
    /// The type of its result.
    pub result: Type,
}

impl<'a> StepView<'a> {
    fn data(self) -> &'a Step {
        &self.translation.log.steps[self.index]
    }

    /// The finished program.
    pub fn program(self) -> &'a Program {
        &self.translation.program
    }

    /// The step before it, if any.
    pub fn before(self) -> Option<StepView<'a>> {
        Some(self.translation.step(self.index.checked_sub(1)?))
    }

    /// What it does.
    pub fn action(self) -> Action {
        self.data().action
    }

    /// The token at hand.
    pub fn span(self) -> Span {
        self.data().span
    }

    /// The start of its text, safe to show.
    pub fn token(self) -> String {
        let text =
            self.program().file(self.span()).text().get(self.span().range()).unwrap_or_default();
        let start = &text[..text.floor_char_boundary(200)];
        excerpt(start.lines().next().unwrap_or_default().trim_end(), 24)
    }

    /// The line on which that starts.
    pub fn line(self) -> u32 {
        self.program().line(self.span())
    }

    /// The function whose quads are being made.
    pub fn function(self) -> FunctionId {
        self.data().function
    }

    /// Whether it is the first step of a statement or a declaration.
    pub fn starts_statement(self) -> bool {
        self.data().starts_statement
    }

    /// The operand stack, top first.
    pub fn operands(self) -> impl Iterator<Item = Operand> {
        self.translation.log.operands.down_from(self.data().operands)
    }

    /// The operator stack, top first.
    pub fn operators(self) -> impl Iterator<Item = Operator> {
        self.translation.log.operators.down_from(self.data().operators)
    }

    /// The jump stack, top first: open jumps, and the starts of loops.
    pub fn jumps(self) -> impl Iterator<Item = QuadId> {
        self.translation.log.jumps.down_from(self.data().jumps)
    }

    /// One of [`StepView::operands`] as text.
    pub fn operand(self, operand: Operand, notation: Notation) -> String {
        self.program().show_operand(self.function(), operand, notation)
    }

    /// A type, as the language spells it.
    pub fn type_name(self, ty: Type) -> &'a str {
        self.program().dialect.type_name(ty)
    }

    /// What the views call `quad`.
    pub fn number(self, quad: QuadId) -> u32 {
        self.program().quad_number(quad)
    }

    /// The number that the next quad will get.
    pub fn next_quad(self) -> QuadId {
        self.data().next_quad
    }

    /// The quads that it emitted.
    pub fn emitted(self) -> impl DoubleEndedIterator<Item = QuadId> + ExactSizeIterator + use<> {
        let first = self.before().map_or(self.translation.log.first_quad, StepView::next_quad);
        (first.0..self.next_quad().0).map(QuadId)
    }

    /// The open jumps that it filled, each with its target.
    pub fn fills(self) -> impl Iterator<Item = (QuadId, QuadId)> {
        let first = self.before().map_or(0, |before| before.data().fills);
        let filled = &self.translation.log.fills[first as usize..self.data().fills as usize];
        filled.iter().filter_map(move |&quad| Some((quad, self.program().quad(quad).target()?)))
    }

    /// Whether `quad` is a jump whose target is still not known.
    pub fn is_open(self, quad: QuadId) -> bool {
        self.translation.log.filled_at.get(&quad).is_some_and(|&step| step > self.index)
    }

    /// `quad` as it was emitted, with `?` for a target that was open.
    pub fn code(self, quad: QuadId, notation: Notation) -> String {
        let code = self.program().show_quad(quad, notation);
        match code.rsplit_once(' ') {
            Some((start, _)) if self.translation.log.filled_at.contains_key(&quad) => {
                format!("{start} ?")
            }
            _ => code,
        }
    }

    /// All that has entered the tables by now, in order.
    pub fn entries(self) -> &'a [TableEntry] {
        &self.translation.log.entries[..self.data().entries as usize]
    }

    /// The last of those, which it made itself.
    pub fn new_entries(self) -> &'a [TableEntry] {
        &self.entries()[self.before().map_or(0, |before| before.entries().len())..]
    }

    /// What it asked of the semantic cube, if it is a reduction.
    pub fn cube(self) -> Option<CubeRow> {
        let before = self.before().filter(|_| self.action() == Action::Reduce)?;
        let (operator, mut types) =
            (before.operators().next()?, before.operands().map(Operand::ty));
        let right = types.next()?;
        let left = types.next().filter(|_| operator != Operator::Not);
        let result =
            if operator == Operator::Assign { left? } else { self.operands().next()?.ty() };
        Some(CubeRow { operator, left, right, result })
    }
}
