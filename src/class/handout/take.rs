//! From a stopped machine to the sheet: its title, and which tables it has.

use quadrille_vm::view::FrameView;
use quadrille_vm::{Debugger, FrameId, Notation, Segment, Trap, excerpt};

use super::cells::Cells;
use super::options::{HandoutOptions, Part};
use super::sheet::{Fold, Handout, Table};
use super::{heap, listings, stacks};
use crate::class::answers::Givens;
use crate::class::{Locale, words};

/// How many characters of a title or a caption are kept.
const CAPTION: usize = 200;

impl Handout {
    /// The present moment of `debugger`, which is at the run-time error `trap` if there is one.
    pub fn of(debugger: &Debugger, trap: Option<&Trap>) -> Handout {
        Handout::with_options(debugger, trap, &HandoutOptions::default())
    }

    /// As [`Handout::of`], with the parts and the form that `options` choose.
    pub fn with_options(
        debugger: &Debugger,
        trap: Option<&Trap>,
        options: &HandoutOptions,
    ) -> Handout {
        let (machine, program) = (debugger.machine(), debugger.machine().program());
        let (locale, pc) = (options.locale, machine.pc());
        let error = trap.map(|it| locale.fill(words::ERROR, &[&locale.describe_trap(machine, it)]));
        let next = machine.next_quad().map(|_| {
            let code = program.show_quad(pc, Notation::Names);
            locale.fill(words::NEXT_QUAD, &[&program.quad_number(pc), &code])
        });
        let moment = moment(debugger, trap.is_some(), locale);
        let (title, subtitle) = match options.title.as_deref().map(str::trim) {
            None | Some("") => (moment, None),
            Some(title) => (excerpt(title, CAPTION), Some(moment)),
        };
        Handout {
            title,
            subtitle,
            captions: error.into_iter().chain(next).map(|text| excerpt(&text, CAPTION)).collect(),
            tables: tables(debugger, options),
            asks_name: false,
            landscape: options.landscape,
            givens: Givens::of(machine),
            locale,
        }
    }
}

fn moment(debugger: &Debugger, is_trapped: bool, locale: Locale) -> String {
    let (machine, program) = (debugger.machine(), debugger.machine().program());
    let span = debugger.origin_at(machine.depth_in_source()).span;
    let name =
        excerpt(program.file(span).name().rsplit(['/', '\\']).next().unwrap_or_default(), 36);
    let phrase = if is_trapped {
        words::AT_ERROR
    } else if machine.has_ended() {
        return locale.fill(words::AT_END, &[&name, &machine.steps()]);
    } else if debugger.origin().starts_statement {
        words::BEFORE_LINE
    } else {
        words::WITHIN_LINE
    };
    locale.fill(phrase, &[&name, &program.line(span), &machine.steps()])
}

/// The parts that have something to say of this moment.
fn default_parts(debugger: &Debugger, cells: &Cells<'_>, options: &HandoutOptions) -> Vec<Part> {
    let scene = debugger.scene();
    let has_stack = scene.frames().len() > 0 || scene.program().byte_stack.is_some();
    let parts = [
        (Part::Source, true),
        (Part::Quads, !cells.is_object_code()),
        (Part::Globals, true),
        (Part::Frames, true),
        (Part::Constants, !cells.is_object_code() || options.all_cells),
        (Part::Stacks, has_stack),
        (Part::Heap, true),
        (Part::Output, !options.landscape || debugger.machine().bytes_written() > 0),
    ];
    parts.into_iter().filter_map(|(part, is_wanted)| is_wanted.then_some(part)).collect()
}

fn tables(debugger: &Debugger, options: &HandoutOptions) -> Vec<Table> {
    let (scene, locale) = (debugger.scene(), options.locale);
    let cells = Cells::new(debugger, options);
    let is_chosen = !options.parts.is_empty();
    let parts =
        if is_chosen { options.parts.clone() } else { default_parts(debugger, &cells, options) };
    let shows = |part| parts.contains(&part);
    let mut tables = Vec::new();
    if shows(Part::Source) {
        tables.push(listings::source(debugger, options));
    }
    if shows(Part::Quads) {
        tables.push(listings::quads(scene, options));
    }
    if shows(Part::Globals) {
        let title = locale.say(words::GLOBAL_SEGMENT);
        tables.extend(cells.tables(title, Segment::Global, FrameId::TOP));
    }
    if shows(Part::Segment) {
        tables.extend([stacks::offsets_into_segment(&cells), cells.local_segment()]);
    } else if shows(Part::Frames) && (is_chosen || scene.frames().len() > 0) {
        tables.extend(frames(&cells));
    }
    if shows(Part::Stacks) {
        tables.extend(stacks::byte_stack(scene, locale));
    }
    if shows(Part::Heap) {
        let heap = heap::table(&cells, &tables);
        tables.extend(Some(heap).filter(|heap| is_chosen || heap.has_headings()));
    }
    if shows(Part::Stacks) && scene.program().byte_stack.is_none() {
        tables.push(stacks::context_stack(scene, locale, shows(Part::Quads)));
        if !shows(Part::Segment) {
            tables.push(stacks::offset_stack(&cells));
        }
    }
    if shows(Part::X86) {
        tables.push(stacks::native_frame(debugger, &cells, &tables));
    }
    if shows(Part::Constants) {
        let title = locale.say(words::CONSTANT_SEGMENT);
        tables.extend(cells.tables(title, Segment::Constant, FrameId::TOP));
    }
    if shows(Part::Output) {
        tables.push(listings::output(debugger, options));
    }
    tables
}

fn frames(cells: &Cells<'_>) -> Vec<Table> {
    let (mut tables, mut next) = (Vec::<Table>::new(), 1);
    for frame in cells.frames() {
        if let Some(before) = tables.last_mut() {
            before.lines.extend(Fold::FRAMES.note(cells.locale, (frame.0 - next) as usize));
        }
        let title = frame_title(cells.scene.frame(frame), cells.locale);
        tables.extend(cells.tables(&title, Segment::Local, frame));
        next = frame.0 + 1;
    }
    if tables.is_empty() {
        tables.push(cells.local_segment());
    }
    tables
}

fn frame_title(frame: FrameView<'_>, locale: Locale) -> String {
    let (function, standing) = (stacks::function_name(frame), frame.standing().words());
    locale.fill(words::FRAME_TITLE, &[&frame.entry(), &function, &locale.reword(&standing)])
}
