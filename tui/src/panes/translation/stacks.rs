//! The generator's four stacks, and what it asks of the semantic cube. The stacks grow to the right,
//! and their tops always show.

use quadrille_vm::view::translation::StepView;
use quadrille_vm::{Notation, Operand, excerpt};
use unicode_width::UnicodeWidthStr;

use crate::panes::{Pane, PaneRow};
use crate::scroll::{List, Position};
use crate::state::{Operands, View};
use crate::text::Text;
use crate::theme;

const LABELS: [&str; 4] = ["operands", "types", "operators", "jumps"];
const LABEL_WIDTH: usize = 11;

pub struct Stacks<'a>(pub View<'a>, pub StepView<'a>);

impl Stacks<'_> {
    /// The entries of the stack in `row` after `step`, top first. An operand stands over its type.
    fn entries<'a>(
        &'a self,
        row: usize,
        step: StepView<'a>,
    ) -> Box<dyn Iterator<Item = String> + 'a> {
        let operand = move |operand: Operand| {
            let show = |notation| excerpt(&step.operand(operand, notation), 16);
            let name = match self.0.state.operands {
                Operands::Names => show(Notation::Names),
                Operands::Addresses => show(Notation::Addresses),
                Operands::Both => {
                    format!("{}:{}", show(Notation::Names), show(Notation::Addresses))
                }
            };
            let ty = step.type_name(operand.ty());
            let text = if row == 0 { name.as_str() } else { ty };
            format!("{text}{}", " ".repeat(name.width().max(ty.width()) - text.width()))
        };
        match row {
            0 | 1 => Box::new(step.operands().map(operand)),
            2 => Box::new(step.operators().map(|operator| operator.symbol().to_owned())),
            _ => {
                Box::new(step.jumps().map(move |quad| step.program().quad_number(quad).to_string()))
            }
        }
    }
}

impl List for Stacks<'_> {
    fn rows(&self, _: usize) -> usize {
        LABELS.len()
    }
}

impl Pane for Stacks<'_> {
    fn subtitle(&self, _: Position) -> String {
        "tops on the right".to_owned()
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let (mut shown, mut room, mut is_cut) =
            (Vec::new(), width.saturating_sub(LABEL_WIDTH + 1), false);
        for entry in self.entries(at.row, self.1) {
            is_cut = entry.width() > room && !shown.is_empty();
            if is_cut {
                break;
            }
            room = room.saturating_sub(entry.width() + 1);
            shown.push(entry);
        }
        // A type is new if its operand is.
        let stack = if at.row == 1 { 0 } else { at.row };
        let seen = |step| self.entries(stack, step).take(width).collect::<Vec<_>>();
        let (now, before) = (seen(self.1), self.1.before().map(seen).unwrap_or_default());
        let is_top_new = !before.ends_with(&now);

        let mut gutter = Text::new(format!(" {}", LABELS[at.row]), theme::PLAIN);
        gutter.pad_to(LABEL_WIDTH - 1);
        gutter.push(if is_cut { "…" } else { "│" }, theme::FAINT);
        let mut body = Text::default();
        for (depth, entry) in shown.iter().enumerate().rev() {
            body.push(
                format!(" {entry}"),
                if depth == 0 && is_top_new { theme::CHANGED } else { theme::STRONG },
            );
        }
        PaneRow { gutter, body, ..PaneRow::default() }
    }
}

pub struct Cube<'a>(pub StepView<'a>);

impl List for Cube<'_> {
    fn rows(&self, _: usize) -> usize {
        1
    }
}

impl Pane for Cube<'_> {
    fn row(&self, _: Position, _: usize) -> PaneRow {
        let Some(row) = self.0.cube() else { return PaneRow::note("not asked") };
        let body = Text::new(format!(" {} → ", self.0.question(row)), theme::STRONG)
            .with(self.0.type_name(row.result), theme::CHANGED);
        PaneRow { body, ..PaneRow::default() }
    }
}
