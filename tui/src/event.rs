//! What the user does, in the screen's own types. Each shell translates its events into these.

/// Something that the user did.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    Key(Key),
    /// The column and the row count from 0, at the top left.
    Mouse {
        action: Mouse,
        column: u16,
        row: u16,
    },
    /// Text that arrived all at once. None of it counts as a key.
    Paste(String),
}

/// A key that was pressed.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    Char(char),
    /// A lower-case letter, with Ctrl.
    Ctrl(char),
    /// A function key.
    F(u8),
    Enter,
    Esc,
    Tab,
    ShiftTab,
    Backspace,
    Delete,
    Left,
    Right,
    CtrlLeft,
    CtrlRight,
    Up,
    Down,
    Home,
    End,
    PageUp,
    PageDown,
}

impl Key {
    /// What the help calls it.
    pub(crate) fn name(self) -> String {
        match self {
            Key::Char(' ') => "Space".into(),
            Key::Char(c) => c.into(),
            Key::Ctrl(c) => format!("Ctrl-{}", c.to_ascii_uppercase()),
            Key::F(number) => format!("F{number}"),
            Key::ShiftTab => "Shift-Tab".into(),
            Key::Left => "←".into(),
            Key::Right => "→".into(),
            Key::Up => "↑".into(),
            Key::Down => "↓".into(),
            Key::PageUp => "PgUp".into(),
            Key::PageDown => "PgDn".into(),
            named => format!("{named:?}"),
        }
    }
}

/// What the mouse did. Only its left button and its wheel mean anything.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mouse {
    Press,
    Drag,
    WheelUp,
    WheelDown,
}
