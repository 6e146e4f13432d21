//! Styled text, fitted to columns.

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthChar;

use crate::theme;

/// Pieces of one line. They hold no control characters.
#[derive(Clone, Debug, Default)]
pub struct Text(pub Vec<Span<'static>>);

impl Text {
    pub fn new(text: impl AsRef<str>, style: Style) -> Text {
        Text::default().with(text, style)
    }

    /// Adds a piece, with its control characters made visible.
    pub fn push(&mut self, text: impl AsRef<str>, style: Style) {
        let text = quadrille_vm::printable(text.as_ref());
        match self.0.last_mut() {
            Some(last) if last.style == style => last.content.to_mut().push_str(&text),
            _ => self.0.push(Span::styled(text, style)),
        }
    }

    pub fn with(mut self, text: impl AsRef<str>, style: Style) -> Text {
        self.push(text, style);
        self
    }

    pub fn append(&mut self, other: Text) {
        self.0.extend(other.0);
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(Span::width).sum()
    }

    /// Adds spaces up to `column`.
    pub fn pad_to(&mut self, column: usize) {
        self.push(" ".repeat(column.saturating_sub(self.width())), theme::PLAIN);
    }

    /// Lays `style` over all of it.
    pub fn patched(self, style: Style) -> Text {
        Text(self.0.into_iter().map(|span| span.patch_style(style)).collect())
    }

    /// At most `width` columns from column `left` on, with `…` where it was cut on the right.
    pub fn window(self, left: usize, width: usize) -> Text {
        let cut = self.width() > left + width;
        if !cut && left == 0 {
            return self;
        }
        let right = (left + width).saturating_sub(usize::from(cut));
        let (mut shown, mut column) = (Text::default(), 0);
        for span in &self.0 {
            let mut kept = String::new();
            for c in span.content.chars() {
                let start = column;
                column += c.width().unwrap_or(0);
                if start >= left && column <= right {
                    kept.push(c);
                }
            }
            shown.push(kept, span.style);
        }
        if cut && width > 0 { shown.with("…", theme::FAINT) } else { shown }
    }
}

/// How many digits `number` has.
pub fn digits(number: usize) -> usize {
    number.max(1).ilog10() as usize + 1
}

/// `text` in one or more lines of at most `width` columns, broken between words where it can be.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let text = quadrille_vm::printable(text);
    let (mut lines, mut rest) = (Vec::new(), text.trim_end());
    loop {
        let mut columns = 0;
        let overflow = rest.char_indices().find(|&(at, c)| {
            columns += c.width().unwrap_or(0);
            columns > width && at > 0
        });
        let Some((at, c)) = overflow else { break };
        let space = if c == ' ' { Some(at) } else { rest[..at].rfind(' ') };
        let end = space.filter(|&end| !rest[..end].trim().is_empty()).unwrap_or(at);
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.push(rest.to_owned());
    lines
}
