//! A translation as one page that steps. `page.js` declares the types of its data.

use std::io::{self, Write};

use quadrille_vm::printable;
use quadrille_vm::view::translation::{StepView, TableEntry, Translation};
use serde_json::{Value, json};

use super::{Columns, Steps};
use crate::class::page::{Page, embed};

const PAGE: Page = Page {
    data: "translation",
    style: include_str!("page.css"),
    body: include_str!("page.html"),
    script: include_str!("page.js"),
};

/// How much of a stack's top the page shows.
const DEEPEST: usize = 16;

pub fn write(steps: &Steps, translation: &Translation, out: &mut dyn Write) -> io::Result<()> {
    let file = translation.file();
    PAGE.open(file.name(), out)?;
    // Each character stays one character, so that a column finds its token.
    let source: Value = (1..=file.line_count()).map(|line| printable(file.line(line))).collect();
    write!(out, "{{\"source\":{},", embed(&source))?;
    write!(out, "\n\"quads\":{},", embed(&quads(steps, translation)))?;
    write!(out, "\n\"entries\":{},\n\"steps\":[", embed(&entries(translation)))?;

    let (mut separator, mut columns) = ("\n", Columns::default());
    for step in steps.of(translation) {
        let cube = step
            .cube()
            .map(|row| format!("{} → {}", step.question(row), step.type_name(row.result)));
        let data = json!({
            "index": step.index, "line": step.line(), "column": columns.of(file, step.span().start),
            "length": step.token().chars().count(), "action": step.action().name(),
            "starts": step.starts_statement(), "says": step.says(), "cube": cube,
            "stacks": steps.stacks(step, DEEPEST),
            "quads": step.next_quad().0 - translation.quads().start.0, "entries": step.entries().len(),
        });
        write!(out, "{}{}", std::mem::replace(&mut separator, ",\n"), embed(&data))?;
    }
    write!(out, "\n]}}")?;
    PAGE.close(out)
}

/// Each quad as it was emitted and with its step; for an open jump, also its target and the step
/// that fills it.
fn quads(steps: &Steps, translation: &Translation) -> Value {
    let mut quads = Vec::new();
    for step in translation.steps() {
        quads.extend(step.emitted().map(|quad| {
            json!({"number": step.number(quad).to_string(), "code": step.code(quad, steps.notation), "made": step.index})
        }));
        for (quad, target) in step.fills() {
            let jump = &mut quads[(quad.0 - translation.quads().start.0) as usize];
            jump["fill"] = json!([step.index, step.number(target).to_string()]);
        }
    }
    quads.into()
}

/// Each entry of the tables, with its step. Counts go on the row that their function already has.
fn entries(translation: &Translation) -> Value {
    let of_step = |step: StepView<'_>| -> Vec<_> {
        let entry = |&entry| {
            let row = step.table_row(entry);
            let function = match entry {
                TableEntry::Function(id) | TableEntry::Counts(id) => Some(id.0),
                _ => None,
            };
            json!({"table": row.table, "name": row.name, "holds": row.holds, "made": step.index, "row": function})
        };
        step.new_entries().iter().map(entry).collect()
    };
    translation.steps().flat_map(of_step).collect()
}
