//! The steps from a listing's syntax to a verified program, and what they share.

use quadrille_vm::{
    Addr, FunctionId, MemoryMap, Partition, Program, Quad, QuadId, SourceFile, Span,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Labels;
use super::pointers::Aim;
use super::scope::Scope;
use super::slips::never_written;
use super::syntax::{Listing, Word};
use super::widen::{Mentions, add_conversions, too_narrow};
use crate::front::{Problems, did_you_mean, quote};
use crate::text::Diagnostic;

/// Builds a program from a parsed listing. A method that gives `None` has reported why, or
/// knows that another has.
pub struct Reader<'s> {
    /// Until the last step, its map is the one that the listing's addresses are written in.
    pub program: Program,
    pub problems: Problems,
    /// The names whose declarations may have been lost to a mistake.
    pub poisoned: FxHashSet<&'s str>,
    pub bare_addresses: bool,
    pub has_strings: bool,
    /// The number that the listing gives to the first temporary.
    pub first_temp: u32,
    pub functions: FxHashMap<&'s str, FunctionId>,
    /// One for each function. The main program's has the globals.
    pub scopes: Vec<Scope<'s>>,
    /// The cells that `.const` fills.
    pub constants: FxHashSet<Addr>,
    pub labels: Labels<'s>,
    /// The function whose lines are being read.
    pub function: FunctionId,
    /// Each `ERA` that has had no `GOSUB` yet, and how many arguments it has had.
    pub calls: Vec<(Option<FunctionId>, u32)>,
    /// Where each cell would lead as a pointer, by the last quad that wrote it.
    pub aims: FxHashMap<Addr, Aim>,
    pub mentions: Mentions<'s>,
    /// The mentions of temporaries that an earlier reading found to be floats.
    pub floats: FxHashSet<Span>,
}

impl<'s> Reader<'s> {
    pub fn new(file: &SourceFile, map: MemoryMap) -> Reader<'s> {
        let mut program = Program::new(map);
        program.add_file(file.clone());
        Reader {
            program,
            problems: Problems::default(),
            poisoned: FxHashSet::default(),
            bare_addresses: false,
            has_strings: false,
            first_temp: 0,
            functions: FxHashMap::default(),
            scopes: vec![Scope::default()],
            constants: FxHashSet::default(),
            labels: Labels::default(),
            function: FunctionId::TOP,
            calls: Vec::new(),
            aims: FxHashMap::default(),
            mentions: Mentions::default(),
            floats: FxHashSet::default(),
        }
    }

    /// Builds the program, and gives the mentions of temporaries that should have been floats.
    pub fn read(&mut self, listing: Listing<'s>) -> Vec<Span> {
        let Listing { header, mut sections, problems, poisoned } = listing;
        if !self.floats.is_empty() {
            sections.iter_mut().for_each(|section| add_conversions(section, &mut self.floats));
        }
        (self.problems, self.poisoned) = (problems, poisoned);
        let users_map = Some(self.program.map).filter(MemoryMap::is_strict);
        // With a wrong map, every address would be one more error.
        if self.declare_header(&header).is_some() {
            let owners = self.declare_functions(&sections);
            self.declare_cells(&sections, &owners);
            if self.place_labels(&mut sections, &owners, &header).is_some() {
                self.translate(&sections, &owners);
                self.name_cells();
                if let Some(map) = users_map {
                    self.move_to(map);
                }
                self.verify();
            }
        }
        too_narrow(&self.program, &self.mentions)
    }

    pub fn finish(self) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
        match self.problems.error_count() {
            0 => Ok((self.program, self.problems.finish())),
            _ => Err(self.problems.finish()),
        }
    }

    /// Gives the cells the addresses of `map`, and with them the printed texts, if it has a place
    /// for those.
    fn move_to(&mut self, map: MemoryMap) {
        self.program.map = map;
        for id in self.program.quad_ids() {
            if let Quad::WriteText { text, .. } = self.program.quad(id) {
                self.program.intern_text(text);
            }
        }
    }

    /// A name with no declaration is its function's own, though the main program's may be meant.
    fn warn_of_hidden_names(&mut self) {
        let (main, functions) = (&self.scopes[0], &self.scopes[1..]);
        for (scope, name) in
            functions.iter().flat_map(|it| it.private.iter().map(move |name| (it, *name)))
        {
            let Some((own, hidden)) = scope.get(name).zip(main.get(name)) else { continue };
            let message =
                format!("this {} is the function's own, and hides the main program's", quote(name));
            let help = format!(
                "to share it, declare it above the functions: `.var {} {name}`",
                hidden.shape.extent().map_or("int", |it| it.0.ty().name())
            );
            self.problems.report(
                Diagnostic::warning(own.span, message)
                    .also(hidden.span, "the main program's")
                    .help(help),
            );
        }
    }

    fn name_cells(&mut self) {
        self.warn_of_hidden_names();
        for (scope, id) in std::mem::take(&mut self.scopes).into_iter().zip(0..) {
            for word in scope.never_written() {
                self.problems.report(never_written(word.text, word.span));
            }
            let variables = self.program.variables_mut(FunctionId(id));
            scope.variables.into_iter().for_each(|variable| variables.push(variable));
        }
    }

    fn verify(&mut self) {
        let usage = self.program.usage();
        for partition in Partition::all() {
            if let Err(full) = self.program.map.make_room(partition, usage[partition]) {
                let span = self.last_variable(partition).unwrap_or_default();
                return self.problems.report(Diagnostic::error(span, full.to_string()));
            }
        }
        // A line with a mistake may have opened or closed a call, or held a function's only quad.
        let is_whole = self.problems.error_count() == 0;
        let stands_alone = |id: QuadId| {
            let quad = self.program.quad(id);
            let in_call =
                matches!(quad, Quad::This { .. } | Quad::Parameter { .. } | Quad::Gosub { .. });
            !in_call && quad.target().is_none()
        };
        for fault in self.program.faults() {
            if is_whole || fault.quad.is_some_and(stands_alone) {
                self.problems.report(fault.into());
            }
        }
    }

    fn last_variable(&self, partition: Partition) -> Option<Span> {
        let locals = self.program.functions().flat_map(|(_, function)| function.variables.iter());
        let parts =
            self.program.globals().iter().chain(locals).flat_map(|variable| variable.parts());
        let placed = parts.filter_map(|part| Some((part.shape.extent()?, part.span)));
        let here = placed.filter(|((first, _), _)| first.partition == partition);
        Some(here.max_by_key(|((first, cells), _)| first.index.saturating_add(*cells))?.1)
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.problems.report(error);
        None
    }

    /// The error for a `word` that is none of the `known` names, unless that is in doubt.
    pub fn unknown<'a>(
        &self,
        what: &str,
        word: Word,
        known: impl Iterator<Item = &'a str>,
        advice: impl FnOnce() -> String,
    ) -> Option<Diagnostic> {
        (!self.poisoned.contains(word.text) && !self.problems.is_full()).then(|| {
            Diagnostic::error(word.span, format!("undefined {what} {}", quote(word.text)))
                .help(did_you_mean(word.text, known).unwrap_or_else(advice))
        })
    }

    /// The address that `word` spells, with or without its `@`.
    pub fn address(&mut self, word: Word) -> Option<Addr> {
        let number = word.text.trim_start_matches('@').parse().ok();
        number.and_then(|number| self.cell_at(number)).or_else(|| {
            let message = format!("{} is no address of the memory map", quote(word.text));
            let help = "`quadrille emit map` shows the map; give another with `--map` or `.map`";
            self.fail(Diagnostic::error(word.span, message).help(help))
        })
    }

    /// The cell that the address `number` means in this function.
    pub fn cell_at(&self, number: u32) -> Option<Addr> {
        let map = &self.program.map;
        Some(map.seen_from(self.function.segment(), map.address(number)?))
    }

    /// Makes sure that `cells` cells from `first` on exist, in this function if they are local.
    pub fn cover(&mut self, first: Addr, cells: u32) {
        let had = self.program.cell_count(self.function, first.partition);
        let count = had.max(first.index.saturating_add(cells));
        self.program.set_cell_count(self.function, first.partition, count);
    }

    pub fn scope(&mut self) -> &mut Scope<'s> {
        &mut self.scopes[self.function.index()]
    }
}
