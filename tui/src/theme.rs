//! Every style and sign on the screen.
//!
//! Invariant: the terminal's own background and palette are kept, and of the palette only hues that
//! read on both white and black. Whatever a colour says, a sign says too.

use quadrille_vm::TokenClass;
use ratatui::style::{Color, Style};

pub const PLAIN: Style = Style::new();
pub const FAINT: Style = PLAIN.dim();
pub const STRONG: Style = PLAIN.bold();
pub const ACCENT: Style = STRONG.fg(Color::Cyan);
pub const ERROR: Style = STRONG.fg(Color::Red);
pub const NEXT: Style = STRONG.fg(Color::Green);
/// The very text that the next quad stands for.
pub const NEXT_SPAN: Style = STRONG.fg(Color::Reset).reversed();
/// The row that the user moved to, and the text of the quad under it.
pub const SELECTED: Style = PLAIN.underlined();
pub const READ: Style = STRONG.fg(Color::Cyan);
pub const WRITE: Style = STRONG.fg(Color::Magenta);
pub const CHANGED: Style = STRONG.fg(Color::Green);

pub const NEXT_SIGN: &str = "▶";
pub const CURSOR_SIGN: &str = "›";
pub const BREAKPOINT_SIGN: &str = "●";
pub const ECHO_SIGN: &str = "«";
pub const GARBAGE_SIGN: &str = "†";
pub const READ_SIGN: &str = "r";
pub const WRITE_SIGN: &str = "w";
pub const CHANGED_SIGN: &str = "*";

/// The sign of something that folds.
pub fn fold_sign(open: bool) -> &'static str {
    if open { "▾ " } else { "▸ " }
}

/// The style of a token, in any of the code panes.
pub fn token(class: TokenClass) -> Style {
    match class {
        TokenClass::Keyword => PLAIN.fg(Color::Magenta),
        TokenClass::Type => PLAIN.fg(Color::Cyan),
        TokenClass::Number | TokenClass::Text => PLAIN.fg(Color::Green),
        TokenClass::Comment => FAINT,
        TokenClass::Error => ERROR,
        _ => PLAIN,
    }
}
