//! Operands as a listing of quads spells them: `(t7)`, `*r` and `&v`.

use std::borrow::Cow;

use super::{DebugError, Debugger};
use crate::view::{Author, VariableView};
use crate::{Shape, Span, Value, Variable};

impl Debugger {
    /// The cell that `text` reaches in the call at `depth`, if it is `(POINTER)` or `*REFERENCE`.
    pub(super) fn look_through(
        &self,
        depth: usize,
        text: &str,
    ) -> Result<Option<VariableView<'_>>, DebugError> {
        let pointer = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let Some(name) = pointer.or(text.strip_prefix('*')).map(str::trim) else { return Ok(None) };
        let variable = self.scene().call(depth).look_up(name).filter(|it| !it.is_compound());
        let Some(via) = variable.and_then(|it| it.first_cell()) else { return Ok(None) };
        // Around a variable of the source, parentheses only group.
        if pointer.is_some() && via.author() == Author::Program && self.evaluator.is_some() {
            return Ok(None);
        }
        let target = if pointer.is_some() { via.pointee() } else { via.referent() };
        let cell = target.ok_or_else(|| DebugError::PointsNowhere(name.to_owned()))?.cell;
        let variable = Variable::new(text, Shape::Scalar(cell.addr), Span::default());
        Ok(Some(VariableView {
            frame: self.scene().frame(cell.frame),
            variable: Cow::Owned(variable),
        }))
    }

    /// The address that `text` stands for in the call at `depth`, if it is `&NAME`.
    pub(super) fn address_in(&self, depth: usize, text: &str) -> Option<Value> {
        let variable = self.look_up(depth, text.strip_prefix('&')?.trim()).ok()??;
        let (first, _) = variable.variable.extents().next()?;
        Some(Value::Int(self.machine.program().map.number(first) as i32))
    }

    /// Whether `word` means something in the quads of the call at `depth`, and nothing in the source.
    pub(super) fn is_quad_notation(&self, depth: usize, word: &str) -> bool {
        let name = word.trim_matches(['(', ')', '*', '&']);
        let cell = self.scene().call(depth).look_up(name).and_then(|it| it.first_cell());
        cell.is_some_and(|cell| {
            word.starts_with(['*', '&', '@']) || cell.author() != Author::Program
        })
    }
}
