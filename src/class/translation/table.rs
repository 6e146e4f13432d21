//! A translation as a table: text, Markdown or CSV.

use std::io::{self, Write};

use quadrille_vm::view::translation::{Action, StepView, Translation};

use super::Steps;
use crate::class::Locale;
use crate::class::table::{Heading, TableWriter};

/// How much of a stack's top a row shows. All of a deep one, in every row, would be quadratic.
const DEEPEST: usize = 12;

const NAMES: [&str; 10] =
    ["step", "line", "token", "action", "operands", "types", "operators", "jumps", "makes", "says"];

pub fn write(steps: &Steps, translation: &Translation, out: &mut dyn Write) -> io::Result<()> {
    let names = &NAMES[..NAMES.len() - usize::from(steps.brief)];
    let heading =
        Heading { title: translation.file().name(), task: None, names, locale: Locale::En };
    let mut table = TableWriter::start(steps.format, heading, out)?;
    for step in steps.of(translation) {
        let mut cells = vec![(step.index + 1).to_string(), step.line().to_string()];
        cells.extend([step.token(), step.action().name().to_owned()]);
        cells.extend(steps.stacks(step, DEEPEST).map(|stack| stack.join(" ")));
        cells.push(makes(steps, step));
        if !steps.brief {
            cells.push(step.says());
        }
        table.row(&cells)?;
    }
    table.finish(None)
}

/// The quads that `step` emits, the jumps that it fills, and what it enters in the tables.
fn makes(steps: &Steps, step: StepView<'_>) -> String {
    let mut quads = step.emitted();
    if let (Action::Extern, Some(first), Some(last)) =
        (step.action(), quads.next(), quads.next_back())
    {
        return format!("quads {}..{}", step.number(first), step.number(last));
    }
    let emits = step
        .emitted()
        .map(|quad| format!("{}: {}", step.number(quad), step.code(quad, steps.notation)));
    let fills = step
        .fills()
        .map(|(quad, target)| format!("fill {} with {}", step.number(quad), step.number(target)));
    let entries = step.new_entries().iter().map(|&entry| step.table_row(entry));
    let entries = entries.map(|row| format!("{}: {}", row.name, row.holds));
    // A quad's constants are not worth the width; the sentence names them.
    let is_about_tables = step.emitted().len() == 0 || step.action() == Action::EndFunction;
    emits.chain(fills).chain(entries.filter(|_| is_about_tables)).collect::<Vec<_>>().join("; ")
}
