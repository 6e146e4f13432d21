//! DWARF, which tells gdb of functions, blocks, types and variables. The assembler makes the table
//! of lines from the `.loc` directives, and the rules for unwinding from the `.cfi` ones.
//!
//! It is added to a finished file, and only on the way to an executable, so `emit x86` shows none of
//! it. The generator's part is to note the `Stage` of each piece of code.
//!
//! | file | answers |
//! | --- | --- |
//! | `code` | which addresses belong to which quads |
//! | `blocks` | where each name is in scope, and where calls are inlined |
//! | `locations` | where a variable's value is, at each address |
//! | `types`, `dynamic` | how its bits are to be read |
//! | `writer` | the format itself, in version 4 |
//!
//! Invariant: where a value is not sure to be in its place, it has no location. Then gdb says
//! `<optimized out>`.

mod blocks;
mod code;
mod dynamic;
mod locations;
mod types;
mod writer;

use std::collections::{BTreeSet, HashSet};

use quadrille_vm::{FunctionId, Program, Quad, Role, Span, Variable};

use self::blocks::Block;
use self::code::{Code, label};
use self::locations::Locator;
use self::types::{DataType, Types};
use self::writer::{Attribute, Op, Tag, Writer, expression};
use super::Options;
use super::assembly::Assembly;
use super::data::file_name;
use super::debug_info::Layouts;
use super::layout::fits;
use super::symbols::Symbols;

/// `DW_LANG_C99`, so gdb takes expressions as in C: `m[1][2]`, `box.weight`.
const C: u64 = 0x0c;

/// Adds DWARF to the `assembly` of `program`, whose files are named from `folder`.
pub fn add(assembly: &mut Assembly, program: &Program, options: &Options, folder: &str) {
    let layouts = Layouts::of(program, options).expect("it was verified when it was assembled");
    let functions = Code::of_each_function(&assembly.pieces);
    let locations = program.locations().iter();
    let mut unit = Unit {
        program,
        layouts: &layouts,
        symbols: &Symbols::new(program),
        has_cells: fits(program, FunctionId::TOP, options.max_memory),
        last_piece: assembly.pieces.len() - 1,
        with_entries: locations.map(|it| program.origin(it.quad).function).collect(),
        inlined: BTreeSet::new(),
        types: Types::default(),
        out: Writer::default(),
    };
    unit.write(&functions, folder);
    assembly.dwarf = unit.out.finish();
    code::insert_labels(assembly, program);
}

/// The one compilation unit: a tree of *entries*, each a tag with attributes.
struct Unit<'a> {
    program: &'a Program,
    layouts: &'a Layouts,
    symbols: &'a Symbols,
    /// Whether the globals fit in memory. If not, the executable has none, and only fails.
    has_cells: bool,
    /// The empty piece that ends the code.
    last_piece: usize,
    /// The functions that a `CALL` may enter, which brings no arguments.
    with_entries: HashSet<FunctionId>,
    /// The functions that the entries for inlined calls refer to.
    inlined: BTreeSet<FunctionId>,
    types: Types,
    out: Writer,
}

impl Unit<'_> {
    fn write(&mut self, functions: &[Code], folder: &str) {
        let attributes = [
            Attribute::Producer(concat!("quadrille ", env!("CARGO_PKG_VERSION"))),
            Attribute::Language(C),
            Attribute::Name(&file_name(&self.program.files()[0])),
            Attribute::Folder(folder),
            Attribute::Start(&label(0)),
            Attribute::End(&label(self.last_piece)),
            Attribute::Lines,
        ];
        self.out.open(Tag::CompileUnit, &attributes);
        for code in functions {
            self.function(code);
        }
        for function in std::mem::take(&mut self.inlined) {
            self.abstract_function(function);
        }
        self.types.write(self.program, &mut self.out);
        self.out.close();
    }

    fn function(&mut self, code: &Code) {
        let (program, id) = (self.program, code.function);
        let locator = Locator::new(self, code);
        let blocks = blocks::of(program, code);
        if id == FunctionId::TOP {
            self.variables(&blocks[0].variables, Some(&locator));
        }
        let (start, end) = (label(code.pieces.start), label(code.pieces.end));
        let frame_base = expression(&[Op::CallFrame]);
        let mut attributes = vec![
            Attribute::Name(self.symbols.function(id)),
            Attribute::Prototyped,
            Attribute::Start(&start),
            Attribute::End(&end),
            Attribute::FrameBase(&frame_base),
        ];
        if let Some((file, line)) = self.file_and_line(program.function(id).span) {
            attributes.extend([Attribute::File(file), Attribute::Line(line)]);
        }
        let result = self.result_type(id).map(|ty| self.types.label(ty));
        attributes.extend(result.as_deref().map(Attribute::Type));
        self.out.open(Tag::Function, &attributes);
        if id != FunctionId::TOP {
            self.variables(&blocks[0].variables, Some(&locator));
        }

        // Blocks nest as deep as a function has declarations, so this walk keeps its own stack.
        let mut open = vec![blocks[0].children.iter()];
        while let Some(siblings) = open.last_mut() {
            if let Some(&next) = siblings.next() {
                self.open_block(&blocks[next]);
                self.variables(&blocks[next].variables, Some(&locator));
                open.push(blocks[next].children.iter());
            } else {
                self.out.close();
                open.pop();
            }
        }
    }

    /// The type of what `function` leaves in the accumulator, which `finish` shows.
    fn result_type(&self, function: FunctionId) -> Option<DataType> {
        let result = self.program.function(function).result?;
        // Object code may return through another function's cell.
        let mut quads = self.layouts.bodies[function.index()].iter();
        let strays = quads.any(
            |&id| matches!(self.program.quad(id), Quad::Return { cell, .. } if cell != result),
        );
        if strays { None } else { Some(DataType::Plain(result.ty())) }
    }

    fn open_block(&mut self, block: &Block) {
        let ranges = block.pieces.iter().cloned().map(code::whole);
        let ranges = self.out.range_list(ranges);
        let Some(call) = block.call else {
            return self.out.open(Tag::Block, &[Attribute::Ranges(&ranges)]);
        };
        self.inlined.insert(call.function);
        let origin = abstract_label(call.function);
        let mut attributes = vec![Attribute::AbstractOrigin(&origin), Attribute::Ranges(&ranges)];
        if let Some((file, line)) = self.file_and_line(call.span) {
            attributes.extend([Attribute::CallFile(file), Attribute::CallLine(line)]);
        }
        self.out.open(Tag::InlinedCall, &attributes);
    }

    /// What all inlined copies of `function` share. Its variables have become temporaries, so they
    /// have no locations; but their names still hide those of the caller and the globals.
    fn abstract_function(&mut self, function: FunctionId) {
        self.out.label(&abstract_label(function));
        let name = Attribute::Name(self.symbols.function(function));
        self.out.open(Tag::Function, &[name, Attribute::Inlined]);
        let variables: Vec<_> = blocks::named(self.program, function).collect();
        self.variables(&variables, None);
        self.out.close();
    }

    /// The variables of one block. Of two with one name, the later hides the earlier.
    fn variables(&mut self, variables: &[&Variable], locator: Option<&Locator>) {
        let mut names = HashSet::new();
        let visible: Vec<_> = variables.iter().rev().filter(|it| names.insert(&it.name)).collect();
        for variable in visible.into_iter().rev() {
            let ty = self.types.label(DataType::of_variable(variable));
            let mut attributes = vec![Attribute::Name(&variable.name), Attribute::Type(&ty)];
            let locator = locator.filter(|_| self.has_cells);
            let fixed = locator.and_then(|locator| locator.fixed(variable));
            let list = match (locator, &fixed) {
                (Some(locator), None) => self.out.location_list(&locator.list(variable)),
                _ => None,
            };
            attributes.extend(fixed.as_deref().map(Attribute::Location));
            attributes.extend(list.as_deref().map(Attribute::Locations));
            let is_parameter = variable.role == Role::Parameter
                && locator.is_none_or(|locator| locator.function() != FunctionId::TOP);
            self.out.leaf(if is_parameter { Tag::Parameter } else { Tag::Variable }, &attributes);
        }
    }

    /// As the `.loc` directives number them.
    fn file_and_line(&self, span: Span) -> Option<(u64, u64)> {
        let file = self.program.files().get(span.file.0 as usize)?;
        Some((u64::from(span.file.0) + 1, file.line_of(span.start).into()))
    }
}

fn abstract_label(function: FunctionId) -> String {
    format!(".Labstract{}", function.0)
}
