//! A trace as one page that needs nothing else: `page.html`, with its style, script and data inside.
//!
//! The data holds what each row changes in the scene. `page.js` declares its types.

use std::io::{self, Write};

use quadrille_vm::Program;
use quadrille_vm::view::{Index, QuadRow};
use serde_json::{Value, json};

use super::Trace;
use super::recorder::Recorder;
use super::row::{Access, list};
use super::scene::{PageLine, draw, key};
use crate::class::Locale;
use crate::class::page::{Page, embed, legible};

const PAGE: Page = Page {
    data: "trace",
    style: include_str!("page.css"),
    body: include_str!("page.html"),
    script: include_str!("page.js"),
};

pub fn write(trace: &Trace, recorder: &mut Recorder, out: &mut dyn Write) -> io::Result<()> {
    let program = recorder.machine().program();
    PAGE.open(program.files().first().map_or("", |file| file.name()), out)?;
    write!(out, "{{\"program\":{},\"moments\":[", embed(&listings(program)))?;

    let index = Index::default();
    let mut scene = draw(recorder.machine().scene().with_index(&index), trace.by);
    let start = json!({
        "output": legible(&recorder.earlier_output),
        "changes": scene.each_ref().map(|lines| changes(&[], lines)),
    });
    write!(out, "\n{}", embed(&start))?;
    while let Some(row) = recorder.next() {
        let machine = recorder.machine();
        let before =
            std::mem::replace(&mut scene, draw(machine.scene().with_index(&index), trace.by));
        let keys = |accesses: &[Access]| -> Vec<_> {
            accesses.iter().map(|access| key(machine, access.place)).collect()
        };
        let vars = trace.vars.iter().zip(&row.vars);
        let vars = vars.filter_map(|(name, value)| Some(format!("{name} = {}", value.as_ref()?)));
        let moment = json!({
            "row": {
                "step": row.step, "quad": row.quad, "code": row.code,
                "read": list(&row.reads, Locale::En), "written": list(&row.writes, Locale::En),
                "vars": vars.collect::<Vec<_>>().join(", "),
                "reads": keys(&row.reads), "writes": keys(&row.writes),
            },
            "output": legible(&row.output()),
            "changes": [changes(&before[0], &scene[0]), changes(&before[1], &scene[1])],
        });
        write!(out, ",\n{}", embed(&moment))?;
    }
    let end = recorder.end().describe(recorder.machine());
    write!(out, "\n],\"end\":{}}}", embed(&end.into()))?;
    PAGE.close(out)
}

/// The lines of each source file, and each quad with its file and line.
fn listings(program: &Program) -> Value {
    let files = program.files().iter().map(|file| -> Value {
        (1..=file.line_count()).map(|line| legible(file.line(line))).collect()
    });
    let quads = program.quad_ids().map(|quad| {
        let row = QuadRow::new(program, quad);
        json!([row.code(), row.span().file.0, row.line()])
    });
    json!({"files": files.collect::<Value>(), "quads": quads.collect::<Value>()})
}

/// The new length, and each line that differs.
fn changes(old: &[PageLine], new: &[PageLine]) -> Value {
    let differing = new.iter().enumerate().filter(|&(index, line)| old.get(index) != Some(line));
    json!([new.len(), differing.collect::<Vec<_>>()])
}
