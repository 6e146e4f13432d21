//! The keys, from their table, and the meaning of each sign.

use ratatui::style::Style;

use super::{Pane, Row};
use crate::keys;
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme::*;

const SIGNS: &[(&str, Style, &str)] = &[
    (NEXT_SIGN, NEXT, "runs next"),
    (CURSOR_SIGN, ACCENT, "matches the row that you moved to"),
    (BREAKPOINT_SIGN, ERROR, "has a breakpoint"),
    (READ_SIGN, READ, "the next quad reads this cell"),
    (WRITE_SIGN, WRITE, "the next quad writes this cell"),
    (CHANGED_SIGN, CHANGED, "this cell was just written: old → new"),
    ("↦", PLAIN, "holds the address of that cell"),
];

const MOUSE: &[(&str, &str)] = &[
    ("click", "select or fold; in the margin, set a breakpoint"),
    ("wheel", "scroll"),
    ("Shift-drag", "select text to copy, in most terminals"),
];

const KEY_COLUMN: usize = 14;
const COLUMN_WIDTH: usize = 66;

pub struct Help(Vec<Text>);

impl Help {
    /// In two columns if `width` has room for them.
    pub fn new(width: usize) -> Help {
        let heading = |name: &str| Text::new(format!(" {name}"), STRONG);
        let entry = |key: &str, style, help: &str| {
            let mut text = Text::new(format!("  {key}"), style);
            text.pad_to(KEY_COLUMN);
            text.with(format!(" {help}"), PLAIN)
        };
        let mut lines = Vec::new();
        for (name, bindings) in keys::TABLE {
            lines.push(heading(name));
            lines.extend(bindings.iter().map(|binding| {
                let names: Vec<_> = binding.keys.iter().map(|key| key.name()).collect();
                entry(&names.join(" "), ACCENT, binding.help)
            }));
            lines.push(Text::default());
        }
        let mut legend = vec![heading("Signs")];
        legend.extend(SIGNS.iter().map(|&(sign, style, help)| entry(sign, style, help)));
        legend.extend([Text::default(), heading("Mouse")]);
        legend.extend(MOUSE.iter().map(|(what, help)| entry(what, ACCENT, help)));
        if width < 2 * COLUMN_WIDTH {
            lines.extend(legend);
        } else {
            for (line, beside) in lines.iter_mut().zip(legend) {
                line.pad_to(COLUMN_WIDTH);
                line.append(beside);
            }
        }
        Help(lines)
    }
}

impl List for Help {
    fn rows(&self, _: usize) -> usize {
        self.0.len()
    }
}

impl Pane for Help {
    fn row(&self, at: Position, _: usize) -> Row {
        Row { body: self.0[at.row].clone(), ..Row::default() }
    }

    fn wanted(&self) -> Vec<Position> {
        Vec::new()
    }
}
