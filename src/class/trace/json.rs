//! A trace as one JSON object, a row a line. `docs/trace.md` describes it.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::row::{Access, TraceRow};
use super::{By, End, Sheet, Trace};
use crate::Ending;

/// It goes up when a field goes, or changes its meaning.
const VERSION: u32 = 1;

pub struct Json<'a> {
    trace: &'a Trace,
    out: &'a mut dyn Write,
    separator: &'static str,
}

impl<'a> Json<'a> {
    pub fn start(trace: &'a Trace, file: &str, out: &'a mut dyn Write) -> io::Result<Json<'a>> {
        let by = if trace.by == By::Quad { "quad" } else { "statement" };
        write!(out, r#"{{"format":"quadrille-trace","version":{VERSION},"#)?;
        write!(out, r#""file":{},"by":"{by}","rows":["#, json!(file))?;
        Ok(Json { trace, out, separator: "\n" })
    }
}

fn accesses(accesses: &[Access]) -> Value {
    accesses.iter().map(|access| json!({"name": access.name, "value": access.value})).collect()
}

impl Sheet for Json<'_> {
    fn row(&mut self, row: &TraceRow) -> io::Result<()> {
        let mut object = json!({
            "step": row.step, "line": row.line, "function": row.function, "depth": row.depth,
            "quad": row.quad, "code": row.code,
        });
        if self.trace.vars.is_empty() {
            object["reads"] = accesses(&row.reads);
            object["writes"] = accesses(&row.writes);
        } else {
            let values = row.vars.iter().map(|value| json!(value));
            let vars: Map<_, _> = self.trace.vars.iter().cloned().zip(values).collect();
            object["vars"] = vars.into();
        }
        object["output"] = row.output().into();
        self.out.write_all(std::mem::replace(&mut self.separator, ",\n").as_bytes())?;
        self.out.write_all(object.to_string().as_bytes())
    }

    fn finish(&mut self, end: &End, note: &str) -> io::Result<()> {
        let reason = match end {
            End::Run(Ending::Done) => "done",
            End::Run(Ending::Trapped(_)) => "error",
            End::Run(Ending::StepLimit) => "max-steps",
            End::Run(_) => "interrupted",
            End::LastStep => "to",
            End::RowLimit => "row-limit",
        };
        writeln!(self.out, "\n],\"end\":{}}}", json!({"reason": reason, "message": note}))
    }
}
