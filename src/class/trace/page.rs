//! A trace as one page that needs nothing else: `page.html`, with its style, scripts and data inside.
//!
//! The data holds a moment before each row, and one after the last. A moment is what the debugger
//! shows at that step, so it marks the quad that runs next. `page.js` declares the types.

use std::collections::HashMap;
use std::io::{self, Write};

use quadrille_vm::view::{Index, QuadRow, Scene};
use quadrille_vm::{Notation, Program, Segment, excerpt};
use serde_json::{Map, Value, json};

use super::recorder::Recorder;
use super::row::{Access, Storage, TraceRow, list};
use super::scene::{self, PageLine, Painter, Panes, key};
use super::{By, Trace};
use crate::class::Locale;
use crate::class::page::{Page, embed, legible};

const PAGE: Page = Page {
    data: "trace",
    style: include_str!("page.css"),
    body: include_str!("page.html"),
    script: concat!(include_str!("arrows.js"), include_str!("page.js")),
};

pub fn write(trace: &Trace, recorder: &mut Recorder, out: &mut dyn Write) -> io::Result<()> {
    let index = Index::default();
    let scene = recorder.machine().scene().with_index(&index);
    PAGE.open(scene.program().files().first().map_or("", |file| file.name()), out)?;
    let earlier = embed(&legible(&recorder.earlier_output).into());
    write!(out, "{{\"program\":{},\"earlier\":{earlier},\"moments\":[", embed(&listings(scene)))?;

    let (mut painter, mut before) = (Painter::new(trace.by), None);
    loop {
        let mut present = None;
        let row = recorder.next_row(|machine| {
            let scene = machine.scene().with_index(&index);
            present = Some((moment(scene, trace.by), painter.draw(scene)));
        });
        let scene = recorder.machine().scene().with_index(&index);
        let (mut moment, panes) = match present {
            Some(present) if row.is_some() => present,
            _ => (moment(scene, trace.by), painter.draw(scene)),
        };
        moment["changes"] = changes(before.as_ref(), &panes);
        before = Some(panes);
        let Some(row) = row else {
            let end = embed(&recorder.end().describe(recorder.machine()).into());
            write!(out, "\n{}\n],\"end\":{end}}}", embed(&moment))?;
            return PAGE.close(out);
        };
        painter.follow(&row);
        moment["row"] = effects(trace, &row, scene.program());
        write!(out, "\n{},", embed(&moment))?;
    }
}

/// Where the run stands, and what it is about to do.
fn moment(scene: Scene<'_>, by: By) -> Value {
    let (machine, program) = (scene.machine(), scene.program());
    let level = program.origin(machine.pc()).arrival_level();
    let span = program.origin_at_level(machine.pc(), level).span;
    let mut moment = json!({
        "step": machine.steps(), "quad": machine.pc().0,
        "file": span.file.0, "line": program.line(span),
    });
    if by == By::Quad && !machine.has_ended() {
        let explanation = scene.explain();
        moment["says"] = legible(&explanation.sentence).into();
        moment["details"] = legible(&explanation.details.join(" ")).into();
        let reads = machine.accesses().reads.into_iter();
        let constants = reads.filter(|cell| cell.addr.segment() == Segment::Constant);
        moment["constants"] = constants.map(|cell| key(program, Storage::Cell(cell))).collect();
    }
    moment
}

/// What `row` does.
fn effects(trace: &Trace, row: &TraceRow, program: &Program) -> Value {
    let keys = |accesses: &[Access]| -> Value {
        accesses.iter().map(|access| key(program, access.place)).collect()
    };
    let vars = trace.vars.iter().zip(&row.vars);
    let vars = vars.filter_map(|(name, value)| Some(format!("{name} = {}", value.as_ref()?)));
    json!({
        "code": row.code, "output": legible(&row.output()),
        "read": list(&row.reads, Locale::En), "written": list(&row.writes, Locale::En),
        "vars": vars.collect::<Vec<_>>().join(", "),
        "reads": keys(&row.reads), "writes": keys(&row.writes),
    })
}

/// What never changes: the lines of each source file, the quads, the constants and the map.
fn listings(scene: Scene<'_>) -> Value {
    let program = scene.program();
    let files = program.files().iter().map(|file| -> Value {
        (1..=file.line_count()).map(|line| legible(file.line(line))).collect()
    });
    let quads = program.quad_ids().map(|quad| {
        let row = QuadRow::new(program, quad);
        let mut columns = vec![program.quad_number(quad).to_string(), row.operator().to_owned()];
        columns.extend(row.fields().map(|field| excerpt(&row.field(field, Notation::Names), 24)));
        columns.extend(row.addresses().unwrap_or_default());
        json!([columns, row.span().file.0, row.line(), row.enters().is_some()])
    });
    json!({
        "files": files.collect::<Value>(), "quads": quads.collect::<Value>(),
        "constants": scene::constants(scene).iter().map(line).collect::<Value>(),
        "map": scene::map(scene).iter().map(line).collect::<Value>(),
    })
}

fn line(line: &PageLine) -> Value {
    json!([line.style, line.key, line.columns, line.arrows])
}

/// The panes that differ from `before`. A line that a pane had already is given by its old place.
fn changes(before: Option<&Panes>, panes: &Panes) -> Value {
    let mut changes = Map::new();
    for (at, (id, lines)) in panes.iter().enumerate() {
        let old = before.map_or(&[][..], |before| &before[at].1);
        if old != lines {
            let places: HashMap<_, usize> = old.iter().zip(0..).collect();
            let brief = |new| places.get(new).map_or_else(|| line(new), |&place| place.into());
            changes.insert((*id).to_owned(), lines.iter().map(brief).collect());
        }
    }
    changes.into()
}
