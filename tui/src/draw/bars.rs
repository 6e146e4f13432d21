//! The lines around the panes: where the run is, what happens next, and which keys to press.

use quadrille_vm::{Direction, FrameId, Pause, Quad, excerpt};
use ratatui::style::Style;

use crate::keys::{self, Hint};
use crate::panes::{PaneId, PaneRow};
use crate::prompt::{Prompt, PromptKind};
use crate::state::{RunState, View};
use crate::text::{Text, wrap};
use crate::theme;
use crate::translating::Translating;

/// The most lines that the status takes from the panes, for an error.
const MOST_LINES: usize = 4;

/// The file on the left, and on the right how far things have got.
pub fn title(view: View<'_>) -> PaneRow {
    let program = view.program();
    let (file, _) = view.cursor().line(program);
    let name = program.files()[file.0 as usize].name();
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let mut body = Text::new(format!(" {name}"), theme::STRONG);
    if view.state.is_stale {
        body.push(" has changed: r reloads", theme::ERROR);
    }
    let right = match &view.state.translating {
        Some(translating) => translation_so_far(view, translating),
        None => run_so_far(view),
    };
    PaneRow { body, right, ..PaneRow::default() }
}

/// The action, and the speed or the score.
fn translation_so_far(view: View<'_>, translating: &Translating) -> Text {
    let text = Text::new("translating", theme::ACCENT).with(" · ", theme::FAINT);
    let text = text.with(format!("action {}", translating.at), theme::STRONG);
    let remark = match translating.score {
        _ if view.state.playing.is_some() => view.state.pace(),
        _ if !translating.predicts => return text,
        (_, 0) => "predicting".to_owned(),
        (right, asked) => format!("{right} of {asked} right"),
    };
    text.with(" · ", theme::FAINT).with(remark, theme::NEXT)
}

/// The step, the reason for stopping, and the function.
fn run_so_far(view: View<'_>) -> Text {
    let (machine, program) = (view.machine(), view.program());
    let mut right = Text::new(format!("step {}", machine.steps()), theme::STRONG);
    let said = |word: &str, style| Some((word.to_owned(), style));
    let reason = match (&view.state.run, view.state.playing) {
        (RunState::Paused(Pause::NeedsInput), _) => said("waits for input", theme::ACCENT),
        (_, Some(Direction::Forward)) => Some((format!("▶ {}", view.state.pace()), theme::NEXT)),
        (_, Some(_)) => Some((format!("◀ {}", view.state.pace()), theme::NEXT)),
        (RunState::Going, _) => said("running", theme::NEXT),
        (RunState::Paused(Pause::Breakpoint(n)), _) => {
            said(&format!("breakpoint {n}"), theme::ERROR)
        }
        (RunState::Paused(Pause::Watchpoint { .. } | Pause::ValueChanged { .. }), _) => {
            said("watchpoint", theme::ERROR)
        }
        (RunState::Paused(Pause::TooDeep), _) => said("recursion", theme::ERROR),
        (RunState::Paused(Pause::Interrupted), _) => said("paused", theme::ACCENT),
        (RunState::Paused(Pause::Trapped(_)), _) => said("error", theme::ERROR),
        _ if machine.has_ended() => said("ended", theme::ACCENT),
        _ => None,
    };
    if let Some((reason, style)) = reason {
        right = right.with(" · ", theme::FAINT).with(reason, style);
    }
    if machine.current_frame() != FrameId::TOP {
        let function = program.function(machine.function_of(machine.current_frame()));
        let call = format!("{}, depth {}", excerpt(&function.name, 24), machine.depth());
        right = right.with(" · ", theme::FAINT).with(call, theme::PLAIN);
    }
    right
}

/// The lines under the panes. They are as many at every step, so that the panes keep still, unless
/// there is an error to tell.
pub fn status(view: View<'_>) -> Vec<Text> {
    let (state, screen) = (view.state, view.state.screen);
    let usual = match screen.height {
        ..20 => 1,
        20..40 if state.translating.is_none() => 2,
        _ => 3,
    };
    let wrapped = |text: &str, style: Style| {
        let lines = wrap(text, usize::from(screen.width).saturating_sub(2)).into_iter();
        lines.map(move |line| Text::new(format!(" {line}"), style))
    };
    let mut lines = Vec::new();
    match (&state.prompt, &state.run) {
        (Some(typed), _) => {
            lines.push(prompt(view, typed).0);
            let choices: Vec<_> = typed.choices.iter().take(100).map(String::as_str).collect();
            if !choices.is_empty() {
                lines.push(Text::new(format!(" {}", choices.join("  ")), theme::PLAIN));
            }
        }
        _ if !state.notice.is_empty() => {
            lines.extend(state.notice.iter().flat_map(|(text, style)| wrapped(text, *style)))
        }
        _ if state.translating.is_some() => {}
        (_, RunState::Going) => lines.extend(wrapped("Running. Ctrl-C pauses.", theme::PLAIN)),
        (_, RunState::Paused(Pause::Trapped(_))) => {
            let styles = [theme::ERROR].into_iter().chain(std::iter::repeat(theme::PLAIN));
            lines.extend(state.reason.iter().zip(styles).flat_map(|(text, s)| wrapped(text, s)));
        }
        // The title bar already gives a reason this short.
        (_, RunState::Paused(Pause::Breakpoint(_) | Pause::Interrupted | Pause::Ended))
            if state.reason.len() < 2 => {}
        _ if !state.reason.is_empty() => {
            lines.extend(wrapped(&state.reason.join("; "), theme::ACCENT))
        }
        _ => {}
    }
    let height =
        lines.len().clamp(usual, MOST_LINES.min(usize::from(screen.height / 4)).max(usual));
    let explains = !matches!(state.run, RunState::Going | RunState::Paused(Pause::Trapped(_)));
    if let Some(translating) = &state.translating {
        if lines.len() < height {
            lines.extend(wrapped(&translating.step().says(), theme::STRONG));
        }
    } else if explains && state.panel != Some(PaneId::Explain) {
        for (index, text) in state.explanation.iter().take(height).enumerate() {
            let style = if index == 0 { theme::STRONG } else { theme::PLAIN };
            if lines.len() < height {
                lines.extend(wrapped(text, style));
            }
        }
    }
    if lines.len() > height {
        lines[height - 1].push(" …", theme::FAINT);
    }
    lines.resize(height, Text::default());
    lines
}

/// The line being typed, and the column of its caret.
pub fn prompt(view: View<'_>, typed: &Prompt) -> (Text, usize) {
    let label = match (typed.kind, view.machine().next_quad(), view.machine().next_writes().next())
    {
        (PromptKind::Command, ..) => " :".to_owned(),
        (PromptKind::Find, ..) => " /".to_owned(),
        (PromptKind::Guess, ..) => {
            let quiz = view.state.translating.as_ref().and_then(|it| it.quiz.as_ref()?.question());
            format!(
                " {}: ",
                quiz.map(|question| question.words(view.program())).unwrap_or_default()
            )
        }
        (_, Some(Quad::Read { to }), Some(cell)) => {
            let ty = view.program().dialect.type_name(to.ty());
            format!(" Input for {} ({ty}): ", excerpt(&view.machine().name(cell), 20))
        }
        _ => " Input: ".to_owned(),
    };
    let mut text = Text::new(label, theme::ACCENT);
    let room = usize::from(view.state.screen.width).saturating_sub(text.width() + 2);
    let before = Text::new(&typed.before, theme::PLAIN);
    let hidden = before.width().saturating_sub(room);
    text.append(before.window(hidden, room));
    let caret = text.width();
    (text.with(&typed.after, theme::PLAIN), caret)
}

/// As many keys as fit. The way to the help always does.
pub fn hints(view: View<'_>, width: usize) -> Text {
    let state = view.state;
    let (first, usual, last): (&[Hint], &[Hint], &[Hint]) = match &state.prompt {
        Some(Prompt { kind: PromptKind::Input, .. }) => (keys::AT_INPUT, &[], &[]),
        Some(Prompt { kind: PromptKind::Command, .. }) => (keys::AT_COMMAND, &[], &[]),
        Some(Prompt { kind: PromptKind::Guess, .. }) => (keys::AT_GUESS, &[], &[]),
        Some(_) => (keys::AT_FIND, &[], &[]),
        None if state.help => (keys::IN_HELP, &[], &[]),
        None if state.translating.is_some() && state.playing.is_none() => {
            (&[], keys::TRANSLATING, &keys::ALWAYS[1..])
        }
        None if state.translating.is_some() => (keys::PLAYING, &[], &keys::ALWAYS[1..]),
        None if state.playing.is_some() => (keys::PLAYING, keys::USUAL, keys::ALWAYS),
        None if state.panel == Some(PaneId::Why) => (keys::IN_WHY, keys::USUAL, keys::ALWAYS),
        None if state.panel.is_some() => (keys::IN_PANEL, keys::USUAL, keys::ALWAYS),
        None if state.focus.has_cells() => (keys::ON_CELLS, keys::USUAL, keys::ALWAYS),
        None => (&[], keys::USUAL, keys::ALWAYS),
    };
    let shown = |(key, word): &Hint| {
        Text::new(format!("  {key}"), theme::ACCENT).with(format!(" {word}"), theme::PLAIN)
    };
    let (mut text, mut end) = (Text::default(), Text::default());
    for hint in last {
        end.append(shown(hint));
    }
    let others = usual.iter().filter(|hint| !first.contains(hint));
    // While a panel is open, `q` closes the panel and does not quit.
    let others = others.filter(|(key, _)| *key != "q" || state.panel.is_none());
    for hint in first.iter().chain(others).map(shown) {
        if text.width() + hint.width() + end.width() <= width + 1 {
            text.append(hint);
        }
    }
    text.append(end);
    let hidden = text.width().saturating_sub(width).max(1);
    text.window(hidden, width)
}
