//! From the user's words to cells and quads.

use super::Debugger;
use crate::{Cell, FunctionId, Kind, Partition, QuadId, Role, Shape, Variable, excerpt};

/// What a name stands for.
pub(super) enum Named<'a> {
    Cell(Cell),
    /// An array or an object.
    Whole(&'a Variable),
}

impl Debugger {
    /// The variables of the call at `depth` that can be named there, in the order of their declaration.
    pub(super) fn visible(
        &self,
        depth: usize,
        owner: FunctionId,
    ) -> impl DoubleEndedIterator<Item = &Variable> {
        let program = self.machine.program();
        let here = program.origin(self.machine.pc_at(depth)).span;
        program
            .variables(owner)
            .iter()
            .filter(move |variable| variable.scope.is_none_or(|scope| scope.contains(here)))
    }

    /// What `text` means in the call at `depth`, if it is a variable, an object's attribute, an
    /// element whose indices are numbers, a temporary or an `@ADDRESS`.
    pub(super) fn look_up(&self, depth: usize, text: &str) -> Result<Option<Named<'_>>, String> {
        let (machine, frame) = (&self.machine, self.machine.context(depth));
        let function = machine.function_of(frame);
        let cell = |addr: crate::Addr| {
            machine.locate(frame, addr.into()).ok().filter(|&cell| machine.exists(cell))
        };
        // Object code may have a register called `@1`.
        if let Some(number) = text.strip_prefix('@').and_then(|digits| digits.parse().ok())
            && machine.program().globals().iter().all(|global| global.name != text)
        {
            let found = machine.program().map.address(number).and_then(cell);
            let missing = || {
                format!(
                    "there is no cell at address {number} in this frame: `map` shows those in use"
                )
            };
            return found.map(|cell| Some(Named::Cell(cell))).ok_or_else(missing);
        }
        if text.contains(' ') {
            return Ok(None);
        }
        if let Some((array, indices)) =
            text.strip_suffix(']').and_then(|text| text.rsplit_once('['))
            && !array.ends_with(']')
            && let Some(Named::Whole(array)) = self.look_up(depth, array)?
        {
            let indices: Option<Vec<_>> =
                indices.split(',').map(|index| index.parse().ok()).collect();
            let addr = indices.and_then(|indices| array.shape.element(&indices));
            return Ok(addr.and_then(cell).map(Named::Cell));
        }
        // Result cells come last, since a function's name hides no variable.
        let (name, attribute) =
            text.split_once('.').map_or((text, None), |(name, attribute)| (name, Some(attribute)));
        let named = self
            .visible(depth, FunctionId::TOP)
            .chain(self.visible(depth, function))
            .filter(|variable| variable.name == name);
        let variable = named.max_by_key(|variable| variable.role != Role::Result).and_then(
            |variable| match (&variable.shape, attribute) {
                (_, None) => Some(variable),
                (Shape::Object { fields, .. }, Some(attribute)) => {
                    fields.iter().find(|field| field.name == attribute)
                }
                _ => None,
            },
        );
        Ok(match variable.map(|variable| (variable, &variable.shape)) {
            Some((_, Shape::Scalar(addr))) => cell(*addr).map(Named::Cell),
            Some((_, Shape::Reference(addr, _))) => {
                cell(*addr).and_then(|cell| machine.referent(cell)).map(Named::Cell)
            }
            Some((whole, _)) => Some(Named::Whole(whole)),
            None => {
                let index = text.trim_start_matches(|c: char| c.is_ascii_alphabetic()).parse().ok();
                let segment = function.segment();
                let temporaries =
                    Partition::of(segment).filter(|partition| partition.kind() == Kind::Temporary);
                let mut cells = temporaries.filter_map(|partition| cell(partition.at(index?)));
                cells.find(|&cell| machine.name(cell) == text).map(Named::Cell)
            }
        })
    }

    /// The quads for `LINE`, `FILE:LINE`, `FUNCTION` or `*QUAD`.
    pub(super) fn find_place(&self, spec: &str) -> Result<Vec<QuadId>, String> {
        let program = self.machine.program();
        if let Some(number) = spec.strip_prefix('*') {
            let quad =
                number.trim().parse().ok().map(QuadId).filter(|&quad| quad < program.next_quad());
            return quad
                .map(|quad| vec![quad])
                .ok_or_else(|| format!("the quads go from *0 to *{}", program.quads().len() - 1));
        }
        let (file, line) =
            spec.rsplit_once(':').map_or((None, spec), |(file, line)| (Some(file), line));
        match line.parse() {
            Ok(line) => self.find_line(file, line),
            Err(_) => self.find_function(spec),
        }
    }

    /// The first statement on `line`, or failing that on the next line that has one. There is more
    /// than one quad if that statement has been copied.
    fn find_line(&self, name: Option<&str>, line: u32) -> Result<Vec<QuadId>, String> {
        let program = self.machine.program();
        let file = match name {
            None => program.origin(self.selected_quad()).span.file.0 as usize,
            Some(name) => program
                .files()
                .iter()
                .position(|file| file.name().ends_with(name))
                .ok_or_else(|| format!("there is no file `{name}` in this program"))?,
        };
        let starts =
            program.quad_ids().map(|quad| (quad, program.origin(quad))).filter(|(_, origin)| {
                origin.starts_statement
                    && origin.span.file.0 as usize == file
                    && !program.function(origin.function).is_extern
            });
        let starts: Vec<_> =
            starts.filter(|(_, origin)| line > 0 && program.line(origin.span) >= line).collect();
        let first = starts.iter().min_by_key(|&&(quad, origin)| (program.line(origin.span), quad));
        let (_, first) =
            first.ok_or_else(|| format!("there is no code at or after line {line}"))?;
        Ok(starts
            .iter()
            .filter(|(_, origin)| origin.span == first.span)
            .map(|&(quad, _)| quad)
            .collect())
    }

    fn find_function(&self, name: &str) -> Result<Vec<QuadId>, String> {
        let program = self.machine.program();
        let named = program.functions().filter(|(_, function)| {
            function.name == name || function.name.ends_with(&format!("->{name}"))
        });
        let entries = named.map(|(id, function)| match program.quad(function.entry).target() {
            // Quad 0 only jumps over the functions.
            Some(start) if id == FunctionId::TOP => start,
            // A routine first fetches its argument.
            _ => {
                let own = (function.entry.0..program.next_quad().0).map(QuadId);
                let mut own = own.take_while(|&quad| program.origin(quad).function == id);
                own.find(|&quad| program.origin(quad).starts_statement).unwrap_or(function.entry)
            }
        });
        let mut entries: Vec<_> = entries.collect();
        // Of a curried function's routines, only the last has statements.
        if entries.iter().any(|&entry| program.origin(entry).starts_statement) {
            entries.retain(|&entry| program.origin(entry).starts_statement);
        }
        // Each inlined copy of it has an entry too.
        let authors: Vec<_> = entries.iter().map(|&entry| program.origin(entry).function).collect();
        let copy_of = |quad| program.origin(quad).inlined.filter(|author| authors.contains(author));
        let pairs = program.quad_ids().zip(program.quad_ids().skip(1));
        let copies = pairs
            .filter(|&(before, quad)| copy_of(quad).is_some() && copy_of(before) != copy_of(quad));
        entries.extend(copies.map(|(_, quad)| quad));
        if entries.is_empty() {
            let hint =
                suggestion(name, program.functions().map(|(_, function)| function.name.as_str()));
            return Err(format!("there is no function `{}`{hint}", excerpt(name, 60)));
        }
        Ok(entries)
    }
}

/// `; did you mean `x`?` for the nearest of `known`, if one is near.
pub(super) fn suggestion<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let near = known.filter(|known| known.len().abs_diff(word.len()) <= 2 && known.len() < 100);
    let nearest = near.map(|known| (strsim::damerau_levenshtein(word, known), known)).min();
    nearest
        .filter(|&(distance, _)| distance <= 2)
        .map(|(_, known)| format!("; did you mean `{known}`?"))
        .unwrap_or_default()
}
