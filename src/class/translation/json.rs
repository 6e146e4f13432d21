//! A translation as one JSON object, a step a line. `docs/translation.md` describes it.

use std::io::{self, Write};

use quadrille_vm::view::translation::Translation;
use serde_json::{Value, json};

use super::{Columns, Steps};

/// It goes up when a field goes, or changes its meaning.
const VERSION: u32 = 1;

pub fn write(steps: &Steps, translation: &Translation, out: &mut dyn Write) -> io::Result<()> {
    let (file, mut columns) = (translation.file(), Columns::default());
    write!(out, r#"{{"format":"quadrille-translation","version":{VERSION},"#)?;
    write!(out, r#""file":{},"steps":["#, json!(file.name()))?;
    let mut separator = "\n";
    for step in steps.of(translation) {
        let [operands, types, operators, _] = steps.stacks(step, usize::MAX);
        let mut jumps: Vec<_> = step.jumps().map(|quad| step.number(quad)).collect();
        jumps.reverse();
        let emit = step.emitted().map(
            |quad| json!({"quad": step.number(quad), "code": step.code(quad, steps.notation)}),
        );
        let fill = step.fills().map(
            |(quad, target)| json!({"quad": step.number(quad), "target": step.number(target)}),
        );
        let enter = step.new_entries().iter().map(|&entry| {
            let row = step.table_row(entry);
            json!({"table": row.table, "name": row.name, "holds": row.holds})
        });
        let cube = step.cube().map(|row| {
            json!({
                "operator": row.operator.symbol(), "left": row.left.map(|ty| step.type_name(ty)),
                "right": step.type_name(row.right), "result": step.type_name(row.result),
            })
        });
        let object = json!({
            "step": step.index + 1, "line": step.line(), "column": columns.of(file, step.span().start),
            "token": step.token(), "action": step.action().name(), "says": step.says(),
            "operands": operands, "types": types, "operators": operators, "jumps": jumps,
            "emit": emit.collect::<Value>(), "fill": fill.collect::<Value>(),
            "enter": enter.collect::<Value>(), "cube": cube,
        });
        write!(out, "{}{object}", std::mem::replace(&mut separator, ",\n"))?;
    }
    writeln!(out, "\n]}}")
}
