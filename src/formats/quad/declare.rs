//! Declares the functions, and gives every variable its cells.

use quadrille_vm::{
    Addr, Function, FunctionId, Kind, Partition, Role, Segment, Shape, Span, Type, Variable,
};

use super::operands::is_literal;
use super::reader::Reader;
use super::scope::{Scope, own_name};
use super::syntax::{Cell, Declaration, Field, Holds, QuadSyntax, Section, Signature, Word};
use crate::front::quote;
use crate::text::Diagnostic;

impl<'s> Reader<'s> {
    /// An address that must be one of `segment`'s cells of type `ty`.
    pub fn address_of(&mut self, word: Word<'s>, segment: Segment, ty: Type) -> Option<Addr> {
        let addr = self.address(word)?;
        let is_attribute = (segment, addr.segment()) == (Segment::Local, Segment::Attribute);
        if addr.ty() == ty && (addr.segment() == segment || is_attribute) {
            return Some(addr);
        }
        self.poisoned.insert(word.text);
        let wanted = self.partition(segment, ty, word.span)?;
        let range = self.program.map.range(wanted);
        let message = format!("{} is a {} cell", quote(word.text), addr.partition);
        let help = format!("a {wanted} has an address from {} to {}", range.start, range.end - 1);
        self.fail(Diagnostic::error(word.span, message).help(help))
    }

    fn partition(&mut self, segment: Segment, ty: Type, span: Span) -> Option<Partition> {
        Partition::find(segment, Kind::Variable, ty).or_else(|| {
            let message = format!("the {} segment has no {ty} cells", segment.name());
            self.fail(Diagnostic::error(span, message))
        })
    }

    /// Gives the function that each section belongs to.
    pub fn declare_functions(&mut self, sections: &[Section<'s>]) -> Vec<FunctionId> {
        let owner = |section: &Section<'s>| {
            let Some(name) = section.function else { return FunctionId::TOP };
            if let Some(&id) = self.functions.get(name.text) {
                if section.signature.is_none() {
                    return id;
                }
                let message = format!("the function {} is declared twice", quote(name.text));
                let first = self.program.function(id).span;
                self.problems
                    .report(Diagnostic::error(name.span, message).also(first, "first here"));
            }
            // `f~2` keeps its number if there is an `f` too, so that views tell them apart.
            let stem = own_name(name.text);
            let shown = if self.functions.contains_key(stem) { name.text } else { stem };
            let id = self.program.add_function(Function::new(shown, name.span));
            self.functions.entry(name.text).or_insert(id);
            self.scopes.push(Scope::default());
            id
        };
        sections.iter().map(owner).collect()
    }

    /// Cells are given out in this order, so that none is given twice: to parameters with a type and
    /// declared variables, to other parameters and results, to `.cells`, and to bare addresses.
    pub fn declare_cells(&mut self, sections: &[Section<'s>], owners: &[FunctionId]) {
        for (section, &owner) in sections.iter().zip(owners) {
            self.function = owner;
            for (holds, cell) in section.signature.iter().flat_map(|it| &it.parameters) {
                holds.and_then(|holds| self.variable(cell, None, holds, Role::Parameter));
            }
            for (declaration, span) in &section.declarations {
                self.declare(declaration, *span);
            }
        }
        for (section, &owner) in sections.iter().zip(owners) {
            self.function = owner;
            if let (Some(name), Some(signature)) = (section.function, &section.signature)
                && self.signature(name, signature).is_none()
            {
                self.poisoned.insert(name.text);
            }
            for (declaration, span) in &section.declarations {
                self.count_cells(declaration, *span);
            }
            self.cover_addresses(section);
        }
    }

    fn declare(&mut self, declaration: &Declaration<'s>, span: Span) -> Option<()> {
        let function = self.function;
        match declaration {
            Declaration::Variable { role, address, holds, name } => {
                self.variable(name, *address, *holds, *role)?;
            }
            Declaration::Object { class, name } => {
                let shape = Shape::Object { class: class.text.to_owned(), fields: Vec::new() };
                self.name(*name, Variable::new(own_name(name.text), shape, name.span))?;
            }
            Declaration::Cells { of_receiver: false, .. } => {}
            _ if function == FunctionId::TOP => {
                return self.fail(Diagnostic::error(span, "this belongs under a `.function`"));
            }
            Declaration::Method => self.program.function_mut(function).is_method = true,
            Declaration::Extern => self.program.function_mut(function).is_extern = true,
            Declaration::Captures(names) => {
                self.program.function_mut(function).captures = names.clone()
            }
            Declaration::Cells { .. } | Declaration::Entry(_) => {}
        }
        Some(())
    }

    /// Declares a variable of this function, at `address` or else in the next free cells.
    pub fn variable(
        &mut self,
        name: &Cell<'s>,
        address: Option<Word<'s>>,
        holds: Holds,
        role: Role,
    ) -> Option<Addr> {
        let Word { text, span } = name.word;
        let was_poisoned = !self.poisoned.insert(text);
        let (segment, sizes) = (self.function.segment(), name.subscripts.clone());
        let ty = if let Holds::Value(ty) = holds { ty } else { Type::Reference };
        let first = match address {
            Some(address) => self.address_of(address, segment, ty)?,
            None => self.partition(segment, ty, span).map(|partition| self.next_cell(partition))?,
        };
        let shape = match holds {
            Holds::Value(_) if sizes.is_empty() => Shape::Scalar(first),
            Holds::Value(_) => Shape::Array { first, sizes },
            Holds::Reference(ty) if ty.is_plain() && sizes.is_empty() => {
                Shape::Reference(first, ty)
            }
            Holds::Reference(_) => {
                let message = "a reference names one int, float, char or bool";
                return self.fail(Diagnostic::error(span, message));
            }
        };
        let (_, cells) = shape.extent()?;
        if let Some(other) = self.scope().overlap(first, cells) {
            let error = Diagnostic::error(span, format!("{} shares a cell", quote(text)));
            return self.fail(error.also(other, "with this variable"));
        }
        self.cover(first, cells);
        let mut variable = Variable::new(own_name(text), shape, span);
        variable.role = role;
        self.name(name.word, variable)?;
        if !was_poisoned {
            self.poisoned.remove(text);
        }
        Some(first)
    }

    pub fn next_cell(&self, partition: Partition) -> Addr {
        partition.at(self.program.cell_count(self.function, partition))
    }

    fn name(&mut self, Word { text, span }: Word<'s>, variable: Variable) -> Option<()> {
        let error = |fault: &str| Diagnostic::error(span, format!("{} {fault}", quote(text)));
        let error = if let Some(first) = self.scope().get(text) {
            error("is declared twice").also(first.span, "first here")
        } else if text == "_" || text.starts_with("::") || is_literal(text) {
            error("cannot be a variable's name")
        } else if self.scope().add(text, variable) {
            return Some(());
        } else {
            error("belongs to no object").help("declare that first, as in `.object Point o`")
        };
        self.fail(error)
    }

    /// A parameter with no declaration is an int. A result may be just a type.
    fn signature(&mut self, function: Word<'s>, signature: &Signature<'s>) -> Option<()> {
        let (id, int) = (self.function, Holds::Value(Type::Int));
        for (_, cell) in &signature.parameters {
            let addr = match self.is_new_name(cell.word.text) || self.is_global(cell.word.text) {
                true => self.variable(cell, None, int, Role::Parameter)?,
                false => self.cell(cell, Type::Int)?,
            };
            if let Some(variable) = self.scope().get_mut(cell.word.text) {
                variable.role = Role::Parameter;
            }
            self.program.function_mut(id).parameters.push(addr);
        }
        let Some(result) = &signature.result else { return Some(()) };
        self.function = FunctionId::TOP;
        let addr = self.result(function, result);
        self.function = id;
        self.program.function_mut(id).result = Some(addr?);
        Some(())
    }

    fn result(&mut self, function: Word<'s>, result: &Cell<'s>) -> Option<Addr> {
        let mut plain = vec![Type::Int, Type::Float, Type::Char, Type::Bool];
        if self.has_strings {
            plain.push(Type::String);
        }
        if !self.is_new_name(result.word.text) {
            let name = result.word.text.trim_start_matches("::");
            let variable =
                self.scope().get_mut(name).filter(|_| own_name(name) == own_name(function.text));
            if let Some(variable) = variable {
                variable.role = Role::Result;
            }
            self.cell(result, Type::Int)
        } else if let Some(ty) = plain.into_iter().find(|ty| ty.name() == result.word.text) {
            let name = Cell { word: function, subscripts: Vec::new() };
            self.variable(&name, None, Holds::Value(ty), Role::Result)
        } else {
            self.variable(result, None, Holds::Value(Type::Int), Role::Result)
        }
    }

    fn count_cells(&mut self, declaration: &Declaration, span: Span) {
        let Declaration::Cells { of_receiver, counts } = declaration else { return };
        let segment = if *of_receiver { Segment::Attribute } else { self.function.segment() };
        for &(cells, ref label) in counts {
            match Partition::of(segment).find(|partition| partition.label() == *label) {
                Some(partition) => self.cover(partition.at(0), cells),
                None => self.problems.report(Diagnostic::error(span, "there is no such partition")),
            }
        }
    }

    fn cover_addresses(&mut self, section: &Section) {
        for field in section.lines.iter().flat_map(QuadSyntax::operands) {
            if let Field::Cell(cell) | Field::Address(cell) | Field::Pointer(cell, _) = field
                && self.is_address(cell.word.text)
                && let Ok(number) = cell.word.text.trim_start_matches('@').parse()
                && let Some(addr) = self.cell_at(number)
                && addr.segment() == self.function.segment()
            {
                self.cover(addr, 1);
            }
        }
    }
}
