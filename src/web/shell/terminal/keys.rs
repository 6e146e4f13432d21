//! What xterm sends, as the screen's own events.

use quadrille_tui::{Event, Key, Mouse};

const PASTE_START: &str = "\x1b[200~";
const PASTE_END: &str = "\x1b[201~";

/// The events in `data`, which holds whole sequences. Those that mean nothing here are dropped.
pub fn parse(mut data: &str) -> Vec<Event> {
    let mut events = Vec::new();
    while !data.is_empty() {
        let (event, rest) = first_event(data);
        events.extend(event);
        data = rest;
    }
    events
}

fn first_event(data: &str) -> (Option<Event>, &str) {
    if let Some(paste) = data.strip_prefix(PASTE_START) {
        // Up to the last end, so that pasted text cannot end the paste and go on as keys.
        let (text, rest) = paste.rsplit_once(PASTE_END).unwrap_or((paste, ""));
        return (Some(Event::Paste(text.to_owned())), rest);
    }
    if let Some(sequence) = data.strip_prefix("\x1b[").or(data.strip_prefix("\x1bO")) {
        let Some(end) = sequence.find(|c| ('@'..='~').contains(&c)) else { return (None, "") };
        let (parameters, last) = (&sequence[..end], sequence.as_bytes()[end]);
        let event = match parameters.strip_prefix('<') {
            Some(report) if last == b'M' => mouse(report),
            Some(_) => None,
            None => named_key(parameters, last).map(Event::Key),
        };
        return (event, &sequence[end + 1..]);
    }
    // With Alt, as readline has them.
    for (sequence, key) in
        [("\x1bb", Key::CtrlLeft), ("\x1bf", Key::CtrlRight), ("\x1b\x7f", Key::Ctrl('w'))]
    {
        if let Some(rest) = data.strip_prefix(sequence) {
            return (Some(Event::Key(key)), rest);
        }
    }
    let mut chars = data.chars();
    (chars.next().and_then(plain_key).map(Event::Key), chars.as_str())
}

fn plain_key(c: char) -> Option<Key> {
    Some(match c {
        '\r' => Key::Enter,
        '\t' => Key::Tab,
        '\x1b' => Key::Esc,
        '\x7f' => Key::Backspace,
        // Ctrl-Backspace stands in for Ctrl-W, which closes the tab.
        '\x08' => Key::Ctrl('w'),
        '\x01'..='\x1a' => Key::Ctrl(char::from(b'a' - 1 + c as u8)),
        _ if c.is_control() => return None,
        _ => Key::Char(c),
    })
}

fn named_key(parameters: &str, last: u8) -> Option<Key> {
    let (number, modifiers) = parameters.split_once(';').unwrap_or((parameters, ""));
    let has_alt_or_ctrl = matches!(modifiers, "3" | "5");
    Some(match (last, number.parse().unwrap_or(1)) {
        (b'A', _) => Key::Up,
        (b'B', _) => Key::Down,
        (b'C', _) if has_alt_or_ctrl => Key::CtrlRight,
        (b'D', _) if has_alt_or_ctrl => Key::CtrlLeft,
        (b'C', _) => Key::Right,
        (b'D', _) => Key::Left,
        (b'H', _) | (b'~', 1) => Key::Home,
        (b'F', _) | (b'~', 4) => Key::End,
        (b'Z', _) => Key::ShiftTab,
        (b'P'..=b'S', _) => Key::F(last - b'P' + 1),
        (b'~', 3) => Key::Delete,
        (b'~', 5) => Key::PageUp,
        (b'~', 6) => Key::PageDown,
        (b'~', 15) => Key::F(5),
        (b'~', number @ 17..=21) => Key::F(number - 11),
        _ => return None,
    })
}

/// `button;column;row`, the last two counted from 1.
fn mouse(report: &str) -> Option<Event> {
    const SHIFT_ALT_CTRL: u16 = 4 | 8 | 16;
    let mut numbers = report.split(';').map(|number| number.parse::<u16>().ok());
    let action = match numbers.next()?? & !SHIFT_ALT_CTRL {
        0 => Mouse::Press,
        32 => Mouse::Drag,
        64 => Mouse::WheelUp,
        65 => Mouse::WheelDown,
        _ => return None,
    };
    let (column, row) = (numbers.next()??.checked_sub(1)?, numbers.next()??.checked_sub(1)?);
    Some(Event::Mouse { action, column, row })
}
