//! The lines around the panes: where the run is, what happens next, and which keys to press.

use quadrille_vm::{Cell, FrameId, Notation, Pause, Quad, Trap, excerpt};

use crate::keys::{self, Action, Binding};
use crate::panes::{PaneId, Row};
use crate::state::{Run, View};
use crate::text::{Text, wrap};
use crate::theme;

/// The file on the left; on the right the step, the reason for stopping, and the function.
pub fn title(view: View<'_>) -> Row {
    let (machine, program) = (view.machine(), view.program());
    let (file, _) = view.cursor().line(program);
    let name = program.files()[file.0 as usize].name();
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);

    let mut right = Text::new(format!("step {}", machine.steps()), theme::STRONG);
    let reason = match &view.state.run {
        Run::Going => Some(("running", theme::NEXT)),
        Run::Paused(Pause::Breakpoint) => Some(("breakpoint", theme::ERROR)),
        Run::Interrupted => Some(("paused", theme::ACCENT)),
        Run::Paused(Pause::NeedsInput) => Some(("waits for input", theme::ACCENT)),
        Run::Paused(Pause::Trapped(_)) => Some(("error", theme::ERROR)),
        _ => machine.has_ended().then_some(("ended", theme::ACCENT)),
    };
    if let Some((reason, style)) = reason {
        right = right.with(" · ", theme::FAINT).with(reason, style);
    }
    if machine.current_frame() != FrameId::TOP {
        let function = program.function(machine.function_of(machine.current_frame()));
        let call = format!("{}, depth {}", excerpt(&function.name, 24), machine.depth());
        right = right.with(" · ", theme::FAINT).with(call, theme::PLAIN);
    }
    let body = Text::new(format!(" {name}"), theme::STRONG);
    Row { body, right, ..Row::default() }
}

/// The lines under the panes: one, unless there is an error to tell.
pub fn status(view: View<'_>, width: usize) -> Vec<Text> {
    let note = |text: &str| Text::new(format!(" {text}"), theme::PLAIN);
    vec![match (&view.state.typed, view.state.notice, &view.state.run) {
        (Some(typed), ..) => prompt(view, typed, width),
        (_, Some(notice), _) => note(notice),
        (.., Run::Paused(Pause::Trapped(trap))) => return error(view, trap, width),
        (.., Run::Going) => note("Running. Ctrl-C pauses."),
        _ if view.machine().has_ended() => note("The program has ended. q leaves."),
        _ => next_quad(view, width),
    }]
}

fn prompt(view: View<'_>, typed: &str, width: usize) -> Text {
    let wanted = match (view.machine().next_quad(), view.machine().next_write()) {
        (Some(Quad::Read { to }), Some(cell)) => {
            let ty = view.program().dialect.type_name(to.ty());
            format!(" for {} ({ty})", excerpt(&view.machine().name(cell), 20))
        }
        _ => String::new(),
    };
    let mut prompt = Text::new(format!(" Input{wanted}: "), theme::ACCENT);
    let (typed, room) = (Text::new(typed, theme::PLAIN), width.saturating_sub(prompt.width() + 1));
    let hidden = typed.width().saturating_sub(room);
    prompt.append(typed.window(hidden, room));
    prompt
}

fn error(view: View<'_>, trap: &Trap, width: usize) -> Vec<Text> {
    let line = view.program().line(view.program().origin(view.pc()).span);
    let message = (format!("Error on line {line}: {trap}"), theme::ERROR);
    let help = trap.help().map(|help| (format!("help: {help}"), theme::PLAIN));
    let lines = [message].into_iter().chain(help).flat_map(|(text, style)| {
        let lines = wrap(&text, width.saturating_sub(2)).into_iter();
        lines.map(move |line| Text::new(format!(" {line}"), style))
    });
    lines.take(3).collect()
}

/// The next quad with its live values, which small panes may have no room for.
fn next_quad(view: View<'_>, width: usize) -> Text {
    let (machine, marks) = (view.machine(), &view.state.marks);
    let quad = view.program().show_quad(view.pc(), Notation::Names);
    let mut text = Text::new(format!(" {} {quad}", theme::NEXT_SIGN), theme::NEXT);
    let name = |cell: Cell| excerpt(&machine.name(cell), 24);
    let value = |cell: Cell| view.literal(machine.value(cell));

    let is_constant = |cell: Cell| view.program().constant(cell.addr).is_some();
    let reads = marks.next.reads.iter().filter(|&&cell| !is_constant(cell));
    for (index, &cell) in reads.enumerate() {
        text.push(if index == 0 { "   reads " } else { ", " }, theme::FAINT);
        text = text.with(name(cell), theme::READ).with(format!(" = {}", value(cell)), theme::PLAIN);
    }
    if let Some(cell) = marks.next.write {
        text = text.with("   writes ", theme::FAINT).with(name(cell), theme::WRITE);
        if let Some(Quad::Parameter { .. }) = machine.next_quad() {
            text.push(" in the new frame", theme::FAINT);
        }
    }
    if let Some((cell, old)) =
        marks.latest.and_then(|cell| Some((cell, view.literal(marks.old(cell)?))))
    {
        let change = Text::new("   just wrote ", theme::FAINT)
            .with(name(cell), theme::CHANGED)
            .with(format!(": {old} → {}", value(cell)), theme::PLAIN);
        if text.width() + change.width() <= width {
            text.append(change);
        }
    }
    text
}

/// As many keys as fit. Help and leaving always do.
pub fn hints(view: View<'_>, width: usize) -> Text {
    let hint = |key: &str, word: &str| {
        Text::new(format!("  {key}"), theme::ACCENT).with(format!(" {word}"), theme::PLAIN)
    };
    let mut text = Text::default();
    if view.state.typed.is_some() || view.state.help {
        let keys = if view.state.help { keys::IN_HELP } else { keys::AT_PROMPT };
        keys.iter().for_each(|(key, word)| text.append(hint(key, word)));
        return text.window(1, width);
    }
    let applies = |binding: &&Binding| match binding.action {
        Action::Fold => matches!(view.state.focus, PaneId::Global | PaneId::Local),
        _ => true,
    };
    let mut last = Text::default();
    let mut others = Vec::new();
    for binding in keys::bindings().filter(applies) {
        let Some(shown) = binding.hint.map(|word| hint(&binding.keys[0].name(), word)) else {
            continue;
        };
        match binding.action {
            Action::Help | Action::Quit => last.append(shown),
            _ => others.push(shown),
        }
    }
    for shown in others {
        if text.width() + shown.width() + last.width() > width + 1 {
            break;
        }
        text.append(shown);
    }
    text.append(last);
    text.window(1, width)
}
