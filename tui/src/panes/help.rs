//! The keys and the commands, from their tables, and the meaning of each sign.

use quadrille_vm::COMMANDS;
use ratatui::style::Style;

use super::{Pane, PaneRow};
use crate::app::RELOAD;
use crate::keys;
use crate::scroll::{List, Position};
use crate::text::{Text, wrap};
use crate::theme::*;

const SIGNS: &[(&str, Style, &str)] = &[
    (NEXT_SIGN, NEXT, "runs next"),
    (CURSOR_SIGN, ACCENT, "matches the row that you moved to"),
    (BREAKPOINT_SIGN, ERROR, "has a breakpoint, or is watched"),
    (DISABLED_SIGN, FAINT, "has a breakpoint that is disabled"),
    (READ_SIGN, READ, "the next quad reads this cell"),
    (WRITE_SIGN, WRITE, "the next quad writes this cell"),
    (CHANGED_SIGN, CHANGED, "this cell was just written: old → new"),
    (ECHO_SIGN, ACCENT, "you typed this line"),
    ("↦", PLAIN, "holds the address of that cell"),
];

const MOUSE: &[(&str, &str)] = &[
    ("click", "select or fold; in the margin, set a breakpoint"),
    ("click, drag", "on the timeline, go to that step"),
    ("wheel", "scroll"),
    ("Shift-drag", "select text to copy, in most terminals"),
];

const KEY_COLUMN: usize = 14;
const COLUMN_WIDTH: usize = 78;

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
        for (name, bindings) in keys::TABLE.iter() {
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
        legend
            .extend([Text::default(), heading("Commands, after : (f, u and d are not the keys)")]);
        legend.extend(commands(if width < 2 * COLUMN_WIDTH {
            width
        } else {
            width - COLUMN_WIDTH
        }));
        if width < 2 * COLUMN_WIDTH {
            lines.extend(legend);
        } else {
            lines.resize(lines.len().max(legend.len()), Text::default());
            for (line, beside) in lines.iter_mut().zip(legend) {
                line.pad_to(COLUMN_WIDTH);
                line.append(beside);
            }
        }
        Help(lines)
    }
}

/// Each command with its arguments, its short names and what it does, in `width` columns.
fn commands(width: usize) -> Vec<Text> {
    const HELP_COLUMN: usize = 34;
    let all = COMMANDS.iter().map(|c| (c.name, c.arguments, c.aliases, c.help));
    let mut lines = Vec::new();
    for (name, arguments, aliases, help) in
        all.chain([(RELOAD, "", &[][..], "load the file again")])
    {
        let mut line = Text::new(format!("  {name}"), ACCENT).with(format!(" {arguments}"), PLAIN);
        if line.width() >= HELP_COLUMN {
            lines.push(std::mem::take(&mut line));
        }
        let help = match aliases {
            [] => help.to_owned(),
            _ => format!("{help} ({})", aliases.join(", ")),
        };
        for piece in wrap(&help, width.saturating_sub(HELP_COLUMN).max(30)) {
            line.pad_to(HELP_COLUMN);
            lines.push(std::mem::take(&mut line).with(piece, PLAIN));
        }
    }
    lines
}

impl List for Help {
    fn rows(&self, _: usize) -> usize {
        self.0.len()
    }
}

impl Pane for Help {
    fn row(&self, at: Position, _: usize) -> PaneRow {
        PaneRow { body: self.0[at.row].clone(), ..PaneRow::default() }
    }
}
