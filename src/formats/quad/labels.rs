//! Where each line's quad goes, and so where each label leads.
//!
//! A number before a quad is a label too, so a listing may count from 1 or gain a line. Only if no
//! quad has a number do they count from the map's first.

use quadrille_vm::{FunctionId, Location, Origin, Quad, QuadId, Span};
use rustc_hash::FxHashMap;

use super::operators::Operator;
use super::reader::Reader;
use super::syntax::{Declaration, Header, QuadSyntax, Section, Word};
use crate::front::quote;
use crate::text::Diagnostic;

#[derive(Default)]
pub struct Labels<'s> {
    /// Each function has its own names. Numbers, and the first use of each name, are kept for all.
    places: FxHashMap<(Option<FunctionId>, &'s str), (QuadId, Span)>,
    names: Vec<&'s str>,
    /// The quads that are written in the file, if none has a number.
    by_position: Vec<QuadId>,
}

fn is_number(word: Word) -> bool {
    word.text.starts_with(|c: char| c.is_ascii_digit())
}

/// `007` and `7` are one label.
fn key(word: Word<'_>) -> &str {
    if is_number(word) { word.text.trim_start_matches('0') } else { word.text }
}

impl<'s> Reader<'s> {
    /// Adds what a listing may leave out: a first jump to the main program, and its `END`.
    pub fn place_labels(
        &mut self,
        sections: &mut [Section<'s>],
        owners: &[FunctionId],
        header: &Header<'s>,
    ) -> Option<()> {
        let mut used = (0..sections.len()).filter(|&at| !sections[at].lines.is_empty()).peekable();
        let opens_in_main = used.peek().is_some_and(|&at| owners[at] == FunctionId::TOP);
        let Some(last_of_main) = used.rfind(|&at| owners[at] == FunctionId::TOP) else {
            let error = Diagnostic::error(Span::default(), "the main program has no quads");
            return self.fail(error.help("after a function, write `.main` before them"));
        };
        let mut entries = vec![None; self.scopes.len()];
        let mut next = u32::from(!opens_in_main);
        for (at, (section, &owner)) in sections.iter_mut().zip(owners).enumerate() {
            let written = section.lines.iter().zip(next..).filter(|(line, _)| !line.is_added);
            self.labels.by_position.extend(written.map(|(_, quad)| QuadId(quad)));
            if at == last_of_main {
                add_end(section);
            }
            for &(label, before) in &section.labels {
                self.define(
                    label,
                    owner,
                    QuadId(next + before as u32),
                    before < section.lines.len(),
                );
            }
            if let Some(first) = section.lines.first() {
                entries[owner.index()].get_or_insert((QuadId(next), first.span));
            }
            next += section.lines.len() as u32;
        }
        if sections.iter().flat_map(|section| &section.labels).any(|&(label, _)| is_number(label)) {
            self.labels.by_position.clear();
        }
        let (target, span) = entries[0]?;
        if !opens_in_main {
            self.program.push(Quad::Goto { target }, Origin::new(span, FunctionId::TOP, false));
        }
        for (entry, id) in entries.into_iter().zip(0..).skip(1) {
            let function = self.program.function_mut(FunctionId(id));
            function.entry = entry.map_or(QuadId(next), |(quad, _)| quad);
        }
        self.place_entries(sections, owners, header);
        Some(())
    }

    fn place_entries(
        &mut self,
        sections: &[Section<'s>],
        owners: &[FunctionId],
        header: &Header<'s>,
    ) {
        for (section, &owner) in sections.iter().zip(owners) {
            self.function = owner;
            for (declaration, _) in &section.declarations {
                if let Declaration::Entry(label) = declaration
                    && let Some(entry) = self.target(*label)
                {
                    self.program.function_mut(owner).entry = entry;
                }
            }
        }
        for &(label, number) in &header.locations {
            let quad = self.target(label).unwrap_or_default();
            self.program.add_location(Location { quad, number });
        }
    }

    fn define(&mut self, label: Word<'s>, function: FunctionId, quad: QuadId, has_quad: bool) {
        let owner = (!is_number(label)).then_some(function);
        if let Some(&(_, first)) = self.labels.places.get(&(owner, key(label))) {
            let error = Diagnostic::error(
                label.span,
                format!("the label {} is defined twice", quote(label.text)),
            );
            return self.problems.report(error.also(first, "first here"));
        }
        if !has_quad {
            let error = Diagnostic::error(
                label.span,
                format!("no quad follows the label {}", quote(label.text)),
            );
            self.problems.report(error.help("a function ends with `ENDFUNC` or `RETURN`"));
        }
        for owner in [owner, None] {
            self.labels.places.entry((owner, key(label))).or_insert((quad, label.span));
        }
        if owner.is_some() {
            self.labels.names.extend([label.text]);
            self.program.function_mut(function).labels.push((label.text.to_owned(), label.span));
        }
    }

    /// The quad that a label or a number stands for.
    pub fn target(&mut self, word: Word<'s>) -> Option<QuadId> {
        let Labels { places, names, by_position } = &self.labels;
        let place = |owner| places.get(&(owner, key(word))).map(|&(quad, _)| quad);
        let first = self.program.map.first_quad as usize;
        let counted =
            || by_position.get(word.text.parse::<usize>().ok()?.checked_sub(first)?).copied();
        if let Some(quad) = place(Some(self.function)).or_else(|| place(None)).or_else(counted) {
            return Some(quad);
        }
        let error = if !is_number(word) {
            let advice =
                || format!("write {} before the quad to go to", quote(&format!("{}:", word.text)));
            self.unknown("label", word, names.iter().copied(), advice)?
        } else {
            let help = match by_position.len() {
                0 => "a jump goes by the numbers that are written before the quads".to_owned(),
                count => format!("the quads count from {first} to {}", first + count - 1),
            };
            Diagnostic::error(word.span, format!("there is no quad {}", quote(word.text)))
                .help(help)
        };
        self.fail(error)
    }
}

/// Ends the main program's last section, unless the run cannot get past its last quad.
fn add_end(section: &mut Section) {
    let Some(last) = section.lines.last() else { return };
    let stops = |op: Operator| matches!(op.name(), "END" | "GOTO" | "JUMP" | "FAIL");
    let last_label = section.labels.last().filter(|(_, before)| *before == section.lines.len());
    if last_label.is_some() || !last.operator.is_some_and(stops) {
        let span = last_label.map_or(last.span, |(label, _)| label.span);
        section.lines.push(QuadSyntax {
            operator: Operator::named("END"),
            fields: Vec::new(),
            span,
            is_added: true,
        });
    }
}
