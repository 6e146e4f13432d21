//! The one table of keys. It feeds the event loop, the hints and the help.
//!
//! The letters are those of gdb and pudb. Their capitals and `←` are left free for going backwards.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use quadrille_vm::Motion;

/// What a key asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Run(Motion),
    Pause,
    Breakpoint,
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
    Fold,
    Zoom,
    Notation,
    /// Leaves the help or the zoom, and looks at the next quad again.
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
    pub keys: &'static [Key],
    pub action: Action,
    /// Its word on the bottom line, if it has a place there.
    pub hint: Option<&'static str>,
    pub help: &'static str,
}

const fn letter(c: char) -> Key {
    Key::Plain(KeyCode::Char(c))
}

const fn bind(keys: &'static [Key], action: Action, help: &'static str) -> Binding {
    Binding { keys, action, hint: None, help }
}

impl Binding {
    const fn hint(self, word: &'static str) -> Binding {
        Binding { hint: Some(word), ..self }
    }
}

/// The bindings, under their headings in the help.
#[rustfmt::skip]
pub const TABLE: &[(&str, &[Binding])] = {
    use {Action::*, Key::*, KeyCode as Code};
    &[
        ("Run", &[
            bind(&[Plain(Code::Right), letter('i')], Run(Motion::Quad), "run one quad").hint("quad"),
            bind(&[letter('s'), Plain(Code::F(7))], Run(Motion::Statement), "run one statement, into calls").hint("step"),
            bind(&[letter('n'), Plain(Code::F(6))], Run(Motion::Over), "run one statement, over calls").hint("next"),
            bind(&[letter('f')], Run(Motion::Out), "run until this call returns").hint("finish"),
            bind(&[letter('c')], Run(Motion::Continue), "run to a breakpoint, or the end").hint("continue"),
            bind(&[letter('b')], Breakpoint, "set or clear a breakpoint on this line or quad").hint("break"),
            bind(&[Ctrl('c')], Pause, "pause"),
        ]),
        ("Look", &[
            bind(&[Plain(Code::Tab)], Focus(1), "go to the next pane").hint("pane"),
            bind(&[Plain(Code::BackTab)], Focus(-1), "go to the pane before"),
            bind(&[Plain(Code::Down), letter('j')], Move(1), "move down; the other code panes follow"),
            bind(&[Plain(Code::Up), letter('k')], Move(-1), "move up"),
            bind(&[Plain(Code::PageDown)], Page(1), "move a page down"),
            bind(&[Plain(Code::PageUp)], Page(-1), "move a page up"),
            bind(&[letter('g'), Plain(Code::Home)], First, "go to the first row"),
            bind(&[letter('G'), Plain(Code::End)], Last, "go to the last row"),
            bind(&[letter('l')], Pan(8), "scroll right"),
            bind(&[letter('h')], Pan(-8), "scroll left"),
            bind(&[letter('z')], Zoom, "give this pane the whole screen, or undo that").hint("zoom"),
            bind(&[letter('a')], Notation, "show quads by name, by address, or both").hint("addresses"),
            bind(&[Plain(Code::Enter), letter(' ')], Fold, "fold or unfold a frame, array or object").hint("fold"),
            bind(&[Plain(Code::Esc)], Home, "show all panes, at the next quad"),
        ]),
        ("Screen", &[
            bind(&[Ctrl('l')], Redraw, "draw it afresh"),
            bind(&[letter('?'), Plain(Code::F(1))], Help, "show or hide this help").hint("help"),
            bind(&[letter('q')], Quit, "leave").hint("quit"),
        ]),
    ]
};

/// The hints while the help shows.
pub const IN_HELP: &[(&str, &str)] = &[("↓ ↑", "scroll"), ("Esc", "close")];

/// The hints while the program asks for input, when letters are only letters.
pub const AT_PROMPT: &[(&str, &str)] =
    &[("Enter", "send"), ("Ctrl-D", "end of input"), ("Esc", "look around first")];

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    TABLE.iter().flat_map(|(_, bindings)| *bindings)
}

pub fn action(key: Key) -> Option<Action> {
    bindings().find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        for binding in bindings() {
            binding.keys.iter().for_each(|&key| assert_eq!(action(key), Some(binding.action)));
        }
    }
}
