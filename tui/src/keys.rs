//! The one table of keys. It feeds the event loop and the help.
//!
//! The letters are those of gdb and pudb, and their capitals go backwards. A key that stands for a
//! command comes from the debugger's table of commands.

use std::sync::LazyLock;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use quadrille_vm::{COMMANDS, Direction};

use crate::panes::PaneId;

/// What a key asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// Does what typing this command would.
    Command(&'static str),
    RunToCursor(Direction),
    /// Moves along the timeline, by twentieths.
    Leap(i64),
    Play(Direction),
    Speed(isize),
    Pause,
    Breakpoint,
    Watch,
    Why,
    Reload,
    Handout,
    /// Opens the `:` line.
    Type,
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
    Notation,
    /// Shows the x86-64 instead of the object code, or the other way round.
    SwapCode,
    /// Leaves the help, the panel or the zoom, and looks at the next quad again.
    Home,
    Help,
    Redraw,
    Quit,
}

/// A key, alone or with Ctrl.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    Plain(KeyCode),
    Ctrl(char),
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        match event.code {
            // On Windows, AltGr is Ctrl with Alt, and types a plain character.
            KeyCode::Char(c) if event.modifiers == KeyModifiers::CONTROL => Key::Ctrl(c),
            code => Key::Plain(code),
        }
    }
}

impl Key {
    pub fn name(self) -> String {
        match self {
            Key::Ctrl(c) => format!("Ctrl-{}", c.to_ascii_uppercase()),
            Key::Plain(KeyCode::Right) => "→".into(),
            Key::Plain(KeyCode::Left) => "←".into(),
            Key::Plain(KeyCode::Up) => "↑".into(),
            Key::Plain(KeyCode::Down) => "↓".into(),
            Key::Plain(KeyCode::Enter) => "Enter".into(),
            Key::Plain(KeyCode::BackTab) => "Shift-Tab".into(),
            Key::Plain(KeyCode::PageUp) => "PgUp".into(),
            Key::Plain(KeyCode::PageDown) => "PgDn".into(),
            Key::Plain(code) => code.to_string(),
        }
    }
}

/// A row of the table.
pub struct Binding {
    pub keys: Vec<Key>,
    pub action: Action,
    pub help: &'static str,
}

const fn letter(c: char) -> Key {
    Key::Plain(KeyCode::Char(c))
}

fn bind(keys: &[Key], action: Action, help: &'static str) -> Binding {
    Binding { keys: keys.to_vec(), action, help }
}

/// The keys that mean the same as a command's letter.
const SYNONYMS: &[(KeyCode, char)] =
    &[(KeyCode::Right, 'i'), (KeyCode::Left, 'I'), (KeyCode::F(7), 's'), (KeyCode::F(6), 'n')];

fn commands() -> Vec<Binding> {
    let bindings = COMMANDS.iter().filter_map(|command| {
        let own = command.key?;
        let synonyms = SYNONYMS.iter().filter(|(_, other)| *other == own);
        let keys = [letter(own)].into_iter().chain(synonyms.map(|&(code, _)| Key::Plain(code)));
        let action = Action::Command(command.name);
        Some(Binding { keys: keys.collect(), action, help: command.help })
    });
    bindings.collect()
}

/// The bindings, under their headings in the help.
#[rustfmt::skip]
pub static TABLE: LazyLock<Vec<(&str, Vec<Binding>)>> = LazyLock::new(|| {
    use {Action::*, Direction::*, Key::*, KeyCode as Code};
    vec![
        ("Step", commands()),
        ("Run", vec![
            bind(&[letter('t')], RunToCursor(Forward), "run to this line or quad"),
            bind(&[letter('T')], RunToCursor(Backward), "go back to this line or quad"),
            bind(&[letter('p')], Play(Forward), "play quad by quad, or stop"),
            bind(&[letter('P')], Play(Backward), "play backwards, or stop"),
            bind(&[letter('+'), letter('=')], Speed(1), "play faster"),
            bind(&[letter('-')], Speed(-1), "play slower"),
            bind(&[letter(']')], Leap(1), "go a twentieth of the timeline on"),
            bind(&[letter('[')], Leap(-1), "go a twentieth of the timeline back"),
            bind(&[letter('>')], Leap(i64::MAX), "go to the furthest step so far"),
            bind(&[letter('<')], Leap(i64::MIN), "go to step 0"),
            bind(&[letter('b')], Breakpoint, "set or clear a breakpoint on this line or quad"),
            bind(&[letter('w')], Watch, "watch this cell, or stop watching it"),
            bind(&[letter('r')], Reload, "load the file again, keeping breakpoints"),
            bind(&[Ctrl('c')], Pause, "pause"),
        ]),
        ("Ask", vec![
            bind(&[letter(':')], Type, "type a command"),
            bind(&[letter('y')], Why, "ask why this cell has its value"),
            bind(&[letter('e')], Panel(PaneId::Explain), "explain each quad in full, or stop"),
            bind(&[letter('m')], Panel(PaneId::Map), "show or hide the memory map"),
            bind(&[letter('H')], Handout, "save this moment as a handout, to print"),
        ]),
        ("Look", vec![
            bind(&[Plain(Code::Tab)], Focus(1), "go to the next pane"),
            bind(&[Plain(Code::BackTab)], Focus(-1), "go to the pane before"),
            bind(&[Plain(Code::Down), letter('j')], Move(1), "move down; the other code panes follow"),
            bind(&[Plain(Code::Up), letter('k')], Move(-1), "move up"),
            bind(&[Plain(Code::PageDown)], Page(1), "move a page down"),
            bind(&[Plain(Code::PageUp)], Page(-1), "move a page up"),
            bind(&[letter('g'), Plain(Code::Home)], First, "go to the first row"),
            bind(&[letter('G'), Plain(Code::End)], Last, "go to the last row"),
            bind(&[letter('l')], Pan(8), "scroll right"),
            bind(&[letter('h')], Pan(-8), "scroll left"),
            bind(&[letter('/')], Find, "find text in this pane"),
            bind(&[letter('.')], FindAgain(1), "find the next match"),
            bind(&[letter(',')], FindAgain(-1), "find the match before"),
            bind(&[letter('z')], Zoom, "give this pane the whole screen, or undo that"),
            bind(&[letter('a')], Notation, "show quads by name, by address, or both"),
            bind(&[letter('x')], SwapCode, "swap the course's machine code for x86-64"),
            bind(&[Plain(Code::Enter), letter(' ')], Open, "fold or unfold; in Why, go to the row's step"),
            bind(&[Plain(Code::Esc)], Home, "close a view; show all panes, at the next quad"),
        ]),
        ("Screen", vec![
            bind(&[Ctrl('l')], Redraw, "draw it afresh"),
            bind(&[letter('?'), Plain(Code::F(1))], Help, "show or hide this help"),
            bind(&[letter('q')], Quit, "close a view, or leave"),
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
    ("→", "quad"), ("←", "back"), ("s", "step"), ("q", "quit"), ("c", "continue"), ("n", "next"),
    ("b", "break"), ("f", "finish"), ("Tab", "pane"), ("y", "why"), ("e", "explain"), ("m", "map"),
    ("p", "play"), ("t", "to cursor"), ("z", "zoom"), ("a", "addresses"), ("r", "reload"),
];

pub const ON_CELLS: &[Hint] = &[("y", "why"), ("w", "watch"), ("Enter", "fold")];
pub const IN_PANEL: &[Hint] = &[("Esc", "close")];
pub const PLAYING: &[Hint] = &[("+", "faster"), ("-", "slower"), ("Ctrl-C", "pause")];
pub const IN_HELP: &[Hint] = &[("↓", "scroll"), ("/", "find"), ("Esc", "close")];

// At a prompt, letters are only letters.
pub const AT_INPUT: &[Hint] =
    &[("Enter", "send"), ("Ctrl-D", "end of input"), ("Esc", "look around")];
pub const AT_COMMAND: &[Hint] =
    &[("Enter", "run"), ("Tab", "complete"), ("↑", "history"), ("Esc", "cancel")];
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
        for (name, _) in [ALWAYS, USUAL, ON_CELLS, IN_PANEL, PLAYING, IN_HELP].concat() {
            assert!(bindings().flat_map(|b| &b.keys).any(|key| key.name() == name), "{name}");
        }
    }

    #[test]
    fn no_key_has_two_meanings() {
        for binding in bindings() {
            binding.keys.iter().for_each(|&key| assert_eq!(action(key), Some(binding.action)));
        }
    }
}
