//! Every style and sign on the screen.
//!
//! Invariant: the terminal's own background is kept, and every colour reads on both white and black.
//! Whatever a colour says, a sign says too.

use quadrille_vm::TokenClass;
use ratatui::style::{Color, Style};

// Mid-tones of the 256 colours. The 16 basic ones will not do: xterm's green and cyan have a contrast
// of about 2 on white, and less in bold.
const BLUE: u8 = 32;
const GREEN: u8 = 28;
const PURPLE: u8 = 133;
const RED: u8 = 196;

pub const PLAIN: Style = Style::new();
pub const FAINT: Style = PLAIN.dim();
pub const STRONG: Style = PLAIN.bold();
pub const ACCENT: Style = STRONG.fg(Color::Indexed(BLUE));
pub const ERROR: Style = STRONG.fg(Color::Indexed(RED));
pub const NEXT: Style = STRONG.fg(Color::Indexed(GREEN));
/// The very text that the next quad stands for.
pub const NEXT_SPAN: Style = STRONG.fg(Color::Reset).reversed();
/// The row that the user moved to, and the text of the quad under it.
pub const SELECTED: Style = PLAIN.underlined();
pub const READ: Style = STRONG.fg(Color::Indexed(BLUE));
pub const WRITE: Style = STRONG.fg(Color::Indexed(PURPLE));
pub const CHANGED: Style = STRONG.fg(Color::Indexed(GREEN));

pub const NEXT_SIGN: &str = "▶";
pub const CURSOR_SIGN: &str = "›";
pub const BREAKPOINT_SIGN: &str = "●";
pub const DISABLED_SIGN: &str = "○";
pub const ECHO_SIGN: &str = "«";
pub const GARBAGE_SIGN: &str = "†";
pub const READ_SIGN: &str = "r";
pub const WRITE_SIGN: &str = "w";
pub const CHANGED_SIGN: &str = "*";

/// The sign of something that folds.
pub fn fold_sign(open: bool) -> &'static str {
    if open { "▾ " } else { "▸ " }
}

/// The colour of a token, among a terminal's 256, if it has one.
pub fn token_color(class: TokenClass) -> Option<u8> {
    match class {
        TokenClass::Keyword => Some(PURPLE),
        TokenClass::Type => Some(BLUE),
        TokenClass::Number | TokenClass::Text => Some(GREEN),
        TokenClass::Error => Some(RED),
        _ => None,
    }
}

/// The style of a token, in any of the code panes.
pub fn token(class: TokenClass) -> Style {
    match class {
        TokenClass::Comment => FAINT,
        TokenClass::Error => ERROR,
        _ => token_color(class).map_or(PLAIN, |color| PLAIN.fg(Color::Indexed(color))),
    }
}

/// By the contrast ratio of the Web Content Accessibility Guidelines.
#[test]
fn every_colour_reads_on_white_and_on_black() {
    let levels = [0.0, 95.0, 135.0, 175.0, 215.0, 255.0_f64];
    let light = |digit: u8| ((levels[usize::from(digit % 6)] / 255.0 + 0.055) / 1.055).powf(2.4);
    for color in [BLUE, GREEN, PURPLE, RED] {
        let rgb = color - 16;
        let luminance = 0.2126 * light(rgb / 36) + 0.7152 * light(rgb / 6) + 0.0722 * light(rgb);
        let (on_white, on_black) = (1.05 / (luminance + 0.05), (luminance + 0.05) / 0.05);
        assert!(on_white.min(on_black) > 3.7, "{color}: {on_white} and {on_black}");
    }
}
