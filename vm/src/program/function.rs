//! The function directory, and the names that the program gave to its cells.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Assumption, InlinedCall, QuadId, covers};
use crate::{Addr, Counts, Span, Type};

/// A row of the function directory.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Function {
    /// What listings and backtraces call it. Names need not be distinct.
    pub name: String,
    /// Where it is named in the source.
    pub span: Span,
    /// Its first quad.
    pub entry: QuadId,
    /// The frame's layout: how many cells of each local partition a call needs. For a method, also
    /// how many attribute cells it may name.
    pub cells: Counts,
    /// The cells that its arguments go to, as written in the source.
    pub parameters: Vec<Addr>,
    /// The global cell for its result, if it owes one. Then reaching `ENDFUNC` is an error.
    pub result: Option<Addr>,
    /// The global cell in which it leaves its result by a convention of its compiler, with no `RETURN`.
    #[doc(hidden)]
    pub result_register: Option<Addr>,
    /// Whether its frame has room for a receiver.
    pub is_method: bool,
    /// Whether it is only declared in the source. Its quads are then a stand-in, which the debugger
    /// steps over, and which gives way to a C function of that name in an executable.
    pub is_extern: bool,
    /// Its parameters and locals, and for a method the attributes of its class.
    pub variables: Variables,
    /// The names of the values that its closures hold.
    pub captures: Vec<String>,
    /// The names that its text gives to places in it, and where each stands.
    #[doc(hidden)]
    pub labels: Vec<(String, Span)>,
    /// The calls that the optimiser has copied into it.
    #[doc(hidden)]
    pub inlined_calls: Vec<InlinedCall>,
    /// What its optimised quads take for granted.
    #[doc(hidden)]
    pub assumptions: Vec<Assumption>,
}

impl Function {
    /// A function with no cells and no quads yet.
    pub fn new(name: impl Into<String>, span: Span) -> Function {
        Function { name: name.into(), span, ..Function::default() }
    }

    /// What the source calls it. Routines that share a name there are told apart by a suffix: `f~2`
    /// is the second `f`, and `f.x` is the routine of a curried `f` that takes `x`.
    #[doc(hidden)]
    pub fn source_name(&self) -> &str {
        self.name.split(['.', '~']).next().unwrap_or_default()
    }
}

/// Why a variable exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The program declares it.
    Declared,
    /// It receives an argument.
    Parameter,
    /// It receives the result of the function that it is named after.
    Result,
    /// The compiler made it up.
    Scratch,
}

/// The cells of a variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// One cell.
    Scalar(Addr),
    /// One cell, which holds a reference to a scalar of this type.
    Reference(Addr, Type),
    /// Consecutive cells, by rows.
    Array {
        /// The first cell.
        first: Addr,
        /// The size of each dimension.
        sizes: Vec<u32>,
    },
    /// Cells for each attribute of a class.
    Object {
        /// The class's name.
        class: String,
        /// The attributes: scalars and arrays.
        fields: Vec<Variable>,
    },
}

impl Shape {
    /// The first cell and the number of cells, for a scalar or an array.
    pub fn extent(&self) -> Option<(Addr, u32)> {
        match self {
            Shape::Scalar(addr) | Shape::Reference(addr, _) => Some((*addr, 1)),
            Shape::Array { first, sizes } => {
                Some((*first, sizes.iter().fold(1, |all, &size| size.saturating_mul(all))))
            }
            Shape::Object { .. } => None,
        }
    }

    /// The cell of an array that `indices` pick, if it has one.
    pub fn element(&self, indices: &[u32]) -> Option<Addr> {
        let Shape::Array { first, sizes } = self else { return None };
        let pairs = (indices.len() == sizes.len()).then(|| indices.iter().zip(sizes));
        let cell = pairs?.try_fold(0u32, |cell, (&index, &size)| {
            cell.checked_mul(size)?.checked_add(index).filter(|_| index < size)
        })?;
        Some(first.partition.at(first.index.checked_add(cell)?))
    }

    /// What follows the variable's name to pick its cell number `cell`: `[1, 2]`, or nothing.
    pub fn subscript(&self, mut cell: u32) -> String {
        let Shape::Array { sizes, .. } = self else { return String::new() };
        let mut indices = Vec::new();
        for &size in sizes.iter().rev() {
            indices.insert(0, (cell % size.max(1)).to_string());
            cell /= size.max(1);
        }
        format!("[{}]", indices.join(","))
    }
}

/// A name for some cells.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// As the program spells it.
    pub name: String,
    /// Its cells.
    pub shape: Shape,
    /// Why it exists.
    pub role: Role,
    /// Where it is declared.
    pub span: Span,
    /// The text in which the name can be used; none if that is all of its function or program.
    pub scope: Option<Span>,
    /// The quads before which it is bound, if those are one run. It is more exact than `scope`,
    /// which cannot tell apart the quads of one piece of text.
    #[doc(hidden)]
    pub lifetime: Option<Range<QuadId>>,
    /// The quads before which its cell is up to date, in order, if the optimiser has removed some of
    /// its assignments. None if it always is.
    pub held: Option<Vec<Range<QuadId>>>,
    /// What else its front end has to say of it, as columns of the listing of symbols.
    pub notes: Vec<String>,
}

impl Variable {
    /// A declared variable that can be named anywhere in its function or program.
    pub fn new(name: impl Into<String>, shape: Shape, span: Span) -> Variable {
        Variable {
            name: name.into(),
            shape,
            role: Role::Declared,
            span,
            scope: None,
            lifetime: None,
            held: None,
            notes: Vec::new(),
        }
    }

    /// Whether the optimiser has left it without a value before `quad`.
    pub(crate) fn is_gone_at(&self, quad: QuadId) -> bool {
        self.held.as_ref().is_some_and(|held| !covers(held, quad))
    }

    /// The scalars and arrays that make it up: an object's fields, or else itself.
    pub fn parts(&self) -> &[Variable] {
        match &self.shape {
            Shape::Object { fields, .. } => fields,
            _ => std::slice::from_ref(self),
        }
    }

    /// The first cell of each of its [parts](Variable::parts), and how many cells that has.
    #[doc(hidden)]
    pub fn extents(&self) -> impl Iterator<Item = (Addr, u32)> {
        self.parts().iter().filter_map(|part| part.shape.extent())
    }
}

/// The variable that a cell belongs to.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Owner<'a> {
    /// The variable.
    pub variable: &'a Variable,
    /// The one of its [`Variable::parts`] that holds the cell.
    pub part: &'a Variable,
    /// Which of that part's cells it is.
    pub cell: u32,
}

impl Owner<'_> {
    /// The part's name, with no subscript: `x`, `v`, `o.v`.
    pub fn stem(&self) -> String {
        match self.variable.shape {
            Shape::Object { .. } => format!("{}.{}", self.variable.name, self.part.name),
            _ => self.variable.name.clone(),
        }
    }

    /// The cell's name: `x`, `v[3]`, `o.m[1,2]`.
    pub fn name(&self) -> String {
        self.stem() + &self.part.shape.subscript(self.cell)
    }
}

/// The variables of one function, or the globals, in the order of their declaration.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variables {
    list: Vec<Variable>,
    /// For the first cell of each part: which variable, and which of its parts.
    by_address: BTreeMap<Addr, (usize, usize)>,
}

impl Variables {
    /// Adds one at the end.
    pub fn push(&mut self, variable: Variable) {
        for (index, part) in variable.parts().iter().enumerate() {
            self.by_address
                .extend(part.shape.extent().map(|(first, _)| (first, (self.list.len(), index))));
        }
        self.list.push(variable);
    }

    /// The variable that holds the cell at `addr`; none for a temporary.
    pub fn owner(&self, addr: Addr) -> Option<Owner<'_>> {
        let (first, &(variable, part)) =
            self.by_address.range(addr.partition.at(0)..=addr).next_back()?;
        let variable = &self.list[variable];
        let (part, cell) = (&variable.parts()[part], addr.index - first.index);
        (cell < part.shape.extent()?.1).then_some(Owner { variable, part, cell })
    }

    /// The type of what the cell at `addr` names, if that is a reference.
    pub fn referent(&self, addr: Addr) -> Option<Type> {
        match self.owner(addr)?.part.shape {
            Shape::Reference(_, ty) => Some(ty),
            _ => None,
        }
    }

    /// Sets [`Variable::held`] for each scalar, by its cell.
    pub fn set_held(&mut self, mut held: impl FnMut(Addr) -> Option<Vec<Range<QuadId>>>) {
        for variable in &mut self.list {
            if let Shape::Scalar(cell) = variable.shape {
                variable.held = held(cell);
            }
        }
    }

    /// Sets [`Variable::lifetime`] for the variable that starts at `cell`.
    #[doc(hidden)]
    pub fn set_lifetime(&mut self, cell: Addr, lifetime: Range<QuadId>) {
        if let Some(&(variable, _)) = self.by_address.get(&cell) {
            self.list[variable].lifetime = Some(lifetime);
        }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        for variable in self.list.drain(len..) {
            for (first, _) in variable.extents() {
                self.by_address.remove(&first);
            }
        }
    }
}

impl std::ops::Deref for Variables {
    type Target = [Variable];

    fn deref(&self) -> &[Variable] {
        &self.list
    }
}
