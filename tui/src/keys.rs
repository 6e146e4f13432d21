//! The one table of keys. It feeds the event loop and the help.
//!
//! The letters are those of gdb and pudb, and their capitals go backwards. A key that stands for a
//! command takes its letter and help from the debugger's table of commands.

use std::sync::LazyLock;

use quadrille_vm::{COMMANDS, Direction, Motion};

use crate::event::Key;
use crate::panes::PaneId;

/// What a key asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Go(Motion, Direction),
    /// The smallest motion: a quad of a run, or an action of a translation.
    Arrow(Direction),
    /// Goes from a quad to the step of the translation that made it, or back.
    Translate,
    Predict,
    SelectCaller,
    SelectCallee,
    RunToCursor(Direction),
    /// Moves along the timeline, by twentieths.
    Leap(i64),
    Play(Direction),
    Speed(isize),
    Pause,
    Breakpoint,
    Watch,
    Why,
    /// Shows the answer to `why` by quad, or by statement again.
    WhyForm,
    Reload,
    Handout,
    OpenCommandLine,
    Find,
    /// Finds the next match, or the one before.
    FindAgain(isize),
    /// Shows or hides a pane that is there only when asked for.
    Panel(PaneId),
    /// Moves the selection by rows.
    Move(isize),
    /// Moves the selection by pages.
    Page(isize),
    First,
    Last,
    /// Scrolls sideways, by columns.
    Pan(isize),
    /// Moves the focus by panes.
    Focus(isize),
    /// Folds or unfolds a row, or goes to its step.
    Open,
    Zoom,
    /// Goes through the layouts.
    Layout(isize),
    /// Hides or shows a pane.
    Toggle(PaneId),
    Notation,
    /// Shows the x86-64 instead of the object code, or the other way round.
    SwapCode,
    /// Leaves the help, the panel or the zoom, and looks at the next quad again.
    Dismiss,
    Help,
    Redraw,
    Quit,
}

/// A row of the table.
pub struct Binding {
    pub keys: Vec<Key>,
    pub action: Action,
    pub help: &'static str,
}

fn bind(keys: &[Key], action: Action, help: &'static str) -> Binding {
    Binding { keys: keys.to_vec(), action, help }
}

/// The row for the debugger's command `name`, which has the letter and the help. `others` are more
/// keys for it.
fn command(name: &str, others: &[Key], action: Action) -> Binding {
    let command = COMMANDS.iter().find(|command| command.name == name).expect("it is a command");
    let keys = command.key.map(Key::Char).into_iter().chain(others.iter().copied());
    Binding { keys: keys.collect(), action, help: command.help }
}

fn toggle(pane: PaneId, help: &'static str) -> Binding {
    Binding {
        keys: pane.key().map(Key::Char).into_iter().collect(),
        action: Action::Toggle(pane),
        help,
    }
}

/// The bindings, under their headings in the help.
#[rustfmt::skip]
pub static TABLE: LazyLock<Vec<(&str, Vec<Binding>)>> = LazyLock::new(|| {
    use {Action::*, Direction::*, Key::*};
    vec![
        ("Step", vec![
            bind(&[Right], Arrow(Forward), "run one quad; in a translation, take one action"),
            bind(&[Left], Arrow(Backward), "take that back"),
            command("stepi", &[], Go(Motion::Quad, Forward)),
            command("step", &[F(7)], Go(Motion::Statement, Forward)),
            command("next", &[F(6)], Go(Motion::Over, Forward)),
            command("finish", &[], Go(Motion::Out, Forward)),
            command("continue", &[], Go(Motion::Continue, Forward)),
            command("reverse-stepi", &[], Go(Motion::Quad, Backward)),
            command("reverse-step", &[], Go(Motion::Statement, Backward)),
            command("reverse-next", &[], Go(Motion::Over, Backward)),
            command("reverse-finish", &[], Go(Motion::Out, Backward)),
            command("reverse-continue", &[], Go(Motion::Continue, Backward)),
            command("up", &[], SelectCaller),
            command("down", &[], SelectCallee),
        ]),
        ("Run", vec![
            bind(&[Char('t')], RunToCursor(Forward), "run to this line or quad"),
            bind(&[Char('T')], RunToCursor(Backward), "go back to this line or quad"),
            bind(&[Char('p')], Play(Forward), "play quad by quad, or stop"),
            bind(&[Char('P')], Play(Backward), "play backwards, or stop"),
            bind(&[Char('+'), Char('=')], Speed(1), "play faster"),
            bind(&[Char('-')], Speed(-1), "play slower"),
            bind(&[Char(']')], Leap(1), "go a twentieth of the timeline on"),
            bind(&[Char('[')], Leap(-1), "go a twentieth of the timeline back"),
            bind(&[Char('>')], Leap(i64::MAX), "go to the furthest step so far"),
            bind(&[Char('<')], Leap(i64::MIN), "go to step 0"),
            bind(&[Char('b')], Breakpoint, "set or clear a breakpoint on this line or quad"),
            bind(&[Char('w')], Watch, "watch this cell, or stop watching it"),
            bind(&[Char('r')], Reload, "load the file again, keeping breakpoints"),
            bind(&[Ctrl('c')], Pause, "pause"),
        ]),
        ("Ask", vec![
            bind(&[Char(':')], OpenCommandLine, "type a command"),
            bind(&[Char('y')], Why, "ask why this cell has its value"),
            bind(&[Char('Y')], WhyForm, "show the temporaries in that answer, or hide them"),
            bind(&[Char('e')], Panel(PaneId::Explain), "explain each quad in full, or stop"),
            bind(&[Char('m')], Panel(PaneId::Map), "show or hide the memory map"),
            bind(&[Char('H')], Handout, "save this moment as a handout, to print"),
        ]),
        ("Translate", vec![
            bind(&[Char('M')], Translate, "see how this quad was made; from there, come back"),
            bind(&[Char('o')], Predict, "ask for each quad and target before showing it, or stop"),
        ]),
        ("Look", vec![
            bind(&[Tab], Focus(1), "go to the next pane"),
            bind(&[ShiftTab], Focus(-1), "go to the pane before"),
            bind(&[Down, Char('j')], Move(1), "move down; the other code panes follow"),
            bind(&[Up, Char('k')], Move(-1), "move up"),
            bind(&[PageDown], Page(1), "move a page down"),
            bind(&[PageUp], Page(-1), "move a page up"),
            bind(&[Char('g'), Home], First, "go to the first row"),
            bind(&[Char('G'), End], Last, "go to the last row"),
            bind(&[Char('l')], Pan(8), "scroll right"),
            bind(&[Char('h')], Pan(-8), "scroll left"),
            bind(&[Char('/')], Find, "find text in this pane"),
            bind(&[Char('.')], FindAgain(1), "find the next match"),
            bind(&[Char(',')], FindAgain(-1), "find the match before"),
            bind(&[Char('z')], Zoom, "give this pane the whole screen, or undo that"),
            bind(&[Char('a')], Notation, "show quads by name, by address, or both"),
            bind(&[Char('x')], SwapCode, "swap the course's machine code for x86-64"),
            bind(&[Enter, Char(' ')], Open, "fold or unfold; in Why, go to the row's step"),
            bind(&[Esc], Dismiss, "close a view; show all panes, at the next quad"),
        ]),
        ("Panes", vec![
            bind(&[Char('v')], Layout(1), "the next layout: find a bug, follow the quads, the x86-64"),
            bind(&[Char('V')], Layout(-1), "the layout before"),
            toggle(PaneId::Source, "hide or show the source"),
            toggle(PaneId::Quads, "the quads"),
            toggle(PaneId::Assembly, "the x86-64"),
            toggle(PaneId::Output, "the output"),
            toggle(PaneId::Global, "the globals"),
            toggle(PaneId::Local, "the frames"),
            toggle(PaneId::Stacks, "the context stack and the offset stack"),
            toggle(PaneId::Constant, "the constants"),
            toggle(PaneId::Heap, "the heap"),
            toggle(PaneId::Frame, "the selected call, as the executable lays it out"),
        ]),
        ("Screen", vec![
            bind(&[Ctrl('l')], Redraw, "draw it afresh"),
            bind(&[Char('?'), F(1)], Help, "show or hide this help"),
            bind(&[Char('q')], Quit, "close a view, or leave"),
        ]),
    ]
});

/// A key's name and a word for it, on the bottom line.
pub type Hint = (&'static str, &'static str);

/// The hints that always show, last.
pub const ALWAYS: &[Hint] = &[(":", "command"), ("?", "help")];

/// The hints of every pane. The later ones go first when room is short.
#[rustfmt::skip]
pub const USUAL: &[Hint] = &[
    ("→", "quad"), ("←", "back"), ("s", "step"), ("v", "layout"), ("q", "quit"), ("c", "continue"), ("n", "next"),
    ("b", "break"), ("f", "finish"), ("Tab", "pane"), ("y", "why"), ("M", "making"), ("e", "explain"), ("m", "map"),
    ("p", "play"), ("t", "to cursor"), ("z", "zoom"), ("a", "addresses"), ("r", "reload"),
];

#[rustfmt::skip]
pub const TRANSLATING: &[Hint] = &[
    ("→", "action"), ("←", "back"), ("i", "quad"), ("o", "predict"), ("s", "statement"), ("M", "run"),
    ("q", "quit"), ("p", "play"), ("a", "addresses"), ("t", "to cursor"), ("Tab", "pane"), ("z", "zoom"),
];
pub const ON_CELLS: &[Hint] = &[("y", "why"), ("w", "watch"), ("Enter", "fold")];
pub const IN_PANEL: &[Hint] = &[("Esc", "close")];
pub const IN_WHY: &[Hint] = &[("Esc", "close"), ("Y", "temporaries")];
pub const PLAYING: &[Hint] = &[("+", "faster"), ("-", "slower"), ("Ctrl-C", "pause")];
pub const IN_HELP: &[Hint] = &[("↓", "scroll"), ("/", "find"), ("Esc", "close")];

// At a prompt, letters are only letters.
pub const AT_INPUT: &[Hint] =
    &[("Enter", "send"), ("Ctrl-D", "end of input"), ("Esc", "look around")];
pub const AT_COMMAND: &[Hint] =
    &[("Enter", "run"), ("Tab", "complete"), ("↑", "history"), ("Esc", "cancel")];
pub const AT_GUESS: &[Hint] = &[("Enter", "check, or show"), ("Esc", "cancel")];
pub const AT_FIND: &[Hint] = &[("Enter", "find"), ("↑", "history"), ("Esc", "cancel")];

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    TABLE.iter().flat_map(|(_, bindings)| bindings)
}

pub fn action(key: Key) -> Option<Action> {
    bindings().find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_hint_names_a_key() {
        for (name, _) in
            [ALWAYS, USUAL, TRANSLATING, ON_CELLS, IN_PANEL, IN_WHY, PLAYING, IN_HELP].concat()
        {
            assert!(bindings().flat_map(|b| &b.keys).any(|key| key.name() == name), "{name}");
        }
    }

    #[test]
    fn no_key_has_two_meanings() {
        for binding in bindings() {
            for &key in &binding.keys {
                assert_eq!(action(key), Some(binding.action));
            }
        }
    }
}
