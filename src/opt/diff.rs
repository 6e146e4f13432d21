//! What each pass changed, and why, as text.

use std::fmt::Write;

use quadrille_vm::{FunctionId, Notation, Program, excerpt};

use super::edit::{Edit, Why};
use super::rebuild::Numbering;
use super::{Body, Line, Pass};

/// The report that `--diff` prints, built up as the passes run.
#[derive(Default)]
pub struct Diff {
    text: String,
    /// The pass whose heading was written last.
    heading: Option<Pass>,
    /// The chosen passes that have changed nothing so far.
    idle: Vec<Pass>,
}

impl Diff {
    pub fn into_text(self) -> String {
        self.text.trim_start().to_owned()
    }

    pub(super) fn decline(&mut self, reason: &str) {
        self.text = format!("the program is left as it is: {reason}\n");
    }

    pub(super) fn restart(&mut self, left_out: &[Pass], chosen: &[Pass]) {
        *self = Diff::default();
        for pass in Pass::ALL.iter().filter(|pass| chosen.contains(pass)) {
            if left_out.contains(pass) {
                let _ =
                    writeln!(self.text, "{pass} is left out: the map has no room for its cells");
            } else {
                self.idle.push(*pass);
            }
        }
    }

    /// Lists the changes of one sweep. A removed quad has its number before the sweep, an added one after.
    pub(super) fn add(
        &mut self,
        pass: Pass,
        program: &Program,
        before: &[Body],
        after: &[Body],
        changes: &[Vec<(Edit, usize)>],
    ) {
        let (old_numbers, new_numbers) = (Numbering::of(before), Numbering::of(after));
        for ((old, new), changes) in before.iter().zip(after).zip(changes) {
            let (function, mut quoted) = (old.function, None);
            for (edit, first) in changes {
                if self.heading.replace(pass) != Some(pass) {
                    self.idle.retain(|&idle| idle != pass);
                    let _ = writeln!(self.text, "\n== {pass}: {}", pass.summary());
                }
                let span = old.lines[edit.at].origin.span;
                let (file, line) = (program.file(span), program.line(span));
                if quoted.replace(line) != Some(line) {
                    let source = file.line(line);
                    let source = excerpt(source[..source.floor_char_boundary(400)].trim(), 60);
                    let name = excerpt(&program.function(function).name, 60);
                    let _ = writeln!(self.text, "  {name}, line {line} | {source}");
                }
                let row = |sign, numbers: &Numbering, at, line: &Line| {
                    let quad = numbers.resolve(function, line.quad);
                    let quad = program.spell_quad(function, quad, Notation::Names);
                    format!("{sign} {:>4}: {quad}", program.quad_number(numbers.quad(function, at)))
                };
                let removed = row('-', &old_numbers, edit.at, &old.lines[edit.at]);
                let _ =
                    writeln!(self.text, "{removed:<35} # {}", reason(program, function, edit.why));
                for at in *first..first + edit.with.len() {
                    let _ = writeln!(self.text, "{}", row('+', &new_numbers, at, &new.lines[at]));
                }
            }
        }
    }

    pub(super) fn finish(&mut self, before: &Program, after: &Program) {
        let (old, new) = (before.quads().len(), after.quads().len());
        let _ = writeln!(self.text, "\n== in all: {old} quads before, {new} after");
        for (id, function) in before.functions() {
            let cells = |program: &Program| {
                let partitions = quadrille_vm::Partition::of(id.segment());
                partitions.map(|p| u64::from(program.cell_count(id, p))).sum::<u64>()
            };
            if let (old, new) = (cells(before), cells(after))
                && old != new
            {
                let name = excerpt(&function.name, 60);
                let _ = writeln!(self.text, "  {name}: {old} cells before, {new} after");
            }
        }
        if !self.idle.is_empty() {
            let idle: Vec<_> = self.idle.iter().map(Pass::to_string).collect();
            let _ = writeln!(self.text, "  nothing to do for: {}", idle.join(", "));
        }
    }
}

fn reason(program: &Program, function: FunctionId, why: Why) -> String {
    let cell = why.cell.map(|cell| program.show_operand(function, cell, Notation::Names));
    let numbers =
        why.numbers.into_iter().flat_map(|(low, high)| [low, high]).map(|n| n.to_string());
    let blanks = cell.map(|name| excerpt(&name, 60)).into_iter().chain(numbers);
    blanks.fold(why.text.to_owned(), |text, word| text.replacen("{}", &word, 1))
}
