//! Gives variables, attributes and objects their cells, and finds them again.

use quadrille_vm::view::translation::{Action, Bracket, TableEntry};
use quadrille_vm::{
    ATTRIBUTE_TYPES, Addr, BinaryOp, Counts, FunctionId, Kind, Operand, Partition, Quad, Role,
    Segment, Shape, Span, Type, Value, Variable,
};

use super::Generator;
use crate::tree::{ClassId, FuncId, Home, Place, Symbols, VarId, VarType};

/// Where each row of the symbol table ended up. It lasts from one unit of a program to the next.
#[derive(Clone, Debug, Default)]
pub struct Addresses {
    variables: Vec<Option<Storage>>,
    functions: Vec<Option<FunctionId>>,
    /// How many attribute cells each class has.
    classes: Vec<Counts>,
}

#[derive(Clone, Copy, Debug)]
enum Storage {
    /// A scalar, or an array's first cell.
    Cells(Addr),
    /// Where an object's run of cells of each type starts, if it has any.
    Object([Option<Addr>; 3]),
}

impl Addresses {
    /// Forgets the rows that `symbols` no longer has.
    pub fn rewind(&mut self, symbols: &Symbols) {
        self.variables.truncate(symbols.variables.len());
        self.functions.truncate(symbols.functions.len());
        self.classes.truncate(symbols.classes.len());
    }

    /// The symbol that `function` was made for; none for the main program.
    pub fn symbol_of(&self, function: FunctionId) -> Option<FuncId> {
        self.functions.iter().position(|&known| known == Some(function)).map(FuncId)
    }

    pub(super) fn function(&self, id: FuncId) -> Option<FunctionId> {
        self.functions.get(id.0).copied().flatten()
    }

    pub(super) fn set_function(&mut self, id: FuncId, function: FunctionId) {
        set(&mut self.functions, id.0, function);
    }

    fn storage(&self, id: VarId) -> Storage {
        self.variables[id.0].expect("a variable is declared before it is used")
    }
}

fn set<T: Clone>(table: &mut Vec<Option<T>>, row: usize, value: T) {
    table.resize(table.len().max(row + 1), None);
    table[row] = Some(value);
}

fn attributes(ty: Type) -> Partition {
    Partition::new(Segment::Attribute, Kind::Variable, ty)
}

/// The type and the number of the cells of a scalar or an array.
fn cells_of(ty: &VarType) -> (Type, u32) {
    match ty {
        VarType::Scalar(ty) => (*ty, 1),
        VarType::Array(ty, sizes) => {
            (*ty, sizes.iter().fold(1, |all, &size| size.saturating_mul(all)))
        }
        VarType::Object(_) => unreachable!("an object is neither a parameter nor an attribute"),
    }
}

impl Generator<'_> {
    /// Numbers the attribute cells of each new class within their types, the parent's first.
    pub(super) fn lay_out_classes(&mut self) {
        for class in &self.symbols.classes[self.addresses.classes.len()..] {
            let mut counts = Counts::default();
            for &attribute in &class.attributes {
                let (ty, cells) = cells_of(&self.symbols[attribute].ty);
                let partition = attributes(ty);
                let fits = self.out.fits(
                    partition,
                    counts[partition].saturating_add(cells),
                    self.symbols[attribute].span,
                );
                let first = counts.take(partition, if fits { cells } else { 0 });
                set(&mut self.addresses.variables, attribute.0, Storage::Cells(first));
            }
            self.addresses.classes.push(counts);
        }
    }

    /// Gives a variable its cells, in the function at hand or among the globals.
    pub(super) fn declare(&mut self, id: VarId) {
        let owner =
            if self.symbols[id].home == Home::Global { FunctionId::TOP } else { self.out.function };
        self.declare_in(owner, id, Role::Declared);
    }

    pub(super) fn declare_in(&mut self, owner: FunctionId, id: VarId, role: Role) {
        let symbol = &self.symbols[id];
        let mut take = |(ty, cells)| self.out.take(owner, Kind::Variable, ty, cells, symbol.span);
        let storage = match &symbol.ty {
            VarType::Object(class) => Storage::Object(ATTRIBUTE_TYPES.map(|ty| {
                let cells = self.addresses.classes[class.0][attributes(ty)];
                (cells > 0).then(|| take((ty, cells)))
            })),
            _ if symbol.by_reference => Storage::Cells(take((Type::Reference, 1))),
            simple => Storage::Cells(take(cells_of(simple))),
        };
        set(&mut self.addresses.variables, id.0, storage);
        let mut variable = self.describe(id, None);
        variable.role = role;
        self.add_variable(owner, variable);
    }

    /// Enters `variable` in the table of `owner`.
    pub(super) fn add_variable(&mut self, owner: FunctionId, variable: Variable) {
        let (span, table) = (variable.span, self.out.program.variables_mut(owner));
        table.push(variable);
        let entry = TableEntry::Variable(owner, table.len() - 1);
        self.enter(entry);
        self.did(Action::Declare, span);
    }

    /// Lets the method `function` name the attributes of `class`.
    pub(super) fn open_receiver(&mut self, function: FunctionId, class: ClassId) {
        let variables: Vec<_> =
            self.symbols[class].attributes.iter().map(|&id| self.describe(id, None)).collect();
        let method = self.out.program.function_mut(function);
        method.is_method = true;
        method.cells = self.addresses.classes[class.0];
        for variable in variables {
            self.add_variable(function, variable);
        }
    }

    /// What the views need to know of a variable, or of an attribute of `object`.
    fn describe(&self, id: VarId, object: Option<VarId>) -> Variable {
        let symbol = &self.symbols[id];
        let shape = match &symbol.ty {
            VarType::Scalar(ty) if symbol.by_reference => {
                Shape::Reference(self.address(id, object), *ty)
            }
            VarType::Scalar(_) => Shape::Scalar(self.address(id, object)),
            VarType::Array(_, sizes) => {
                Shape::Array { first: self.address(id, object), sizes: sizes.clone() }
            }
            VarType::Object(class) => {
                let class = &self.symbols[*class];
                let fields =
                    class.attributes.iter().map(|&attribute| self.describe(attribute, Some(id)));
                Shape::Object { class: class.name.clone(), fields: fields.collect() }
            }
        };
        let mut variable = Variable::new(&symbol.name, shape, symbol.span);
        (variable.scope, variable.notes) = (symbol.scope, symbol.notes.clone());
        variable
    }

    /// The first cell of a scalar or an array, which may be an attribute of `object`.
    pub(super) fn address(&self, id: VarId, object: Option<VarId>) -> Addr {
        let Storage::Cells(addr) = self.addresses.storage(id) else {
            unreachable!("an object is not a value")
        };
        let run = object.and_then(|object| {
            self.bases(object).into_iter().flatten().find(|base| base.ty() == addr.ty())
        });
        run.map_or(addr, |base| base.plus(addr.index))
    }

    /// The fields of `THIS` for a call on `object`.
    pub(super) fn bases(&self, object: VarId) -> [Option<Addr>; 3] {
        let Storage::Object(bases) = self.addresses.storage(object) else {
            unreachable!("only objects have attributes")
        };
        bases
    }

    /// The fields of `THIS` for a call on the receiver of the method at hand.
    pub(super) fn own_bases(&self) -> [Option<Addr>; 3] {
        let cells = |ty| self.out.program.cell_count(self.out.function, attributes(ty));
        ATTRIBUTE_TYPES.map(|ty| (cells(ty) > 0).then(|| attributes(ty).at(0)))
    }

    /// Pushes the operand for a place, after the quads that find an array's cell:
    ///
    /// ```text
    /// m[i, j]    VER i,0,r-1   * i,c,t1   VER j,0,c-1   + t1,j,t2   + t2,base,t3    gives (t3)
    /// ```
    pub(super) fn place(&mut self, place: &Place) {
        let (id, object) = place
            .attribute
            .map_or((place.variable, None), |attribute| (attribute, Some(place.variable)));
        let (first, span) = (self.address(id, object), place.span);
        let sizes = match &self.symbols[id].ty {
            VarType::Array(_, sizes) => sizes,
            &VarType::Scalar(ty) if self.symbols[id].by_reference => {
                return self.push_operand(Operand::Through { cell: first, ty }, span);
            }
            _ => return self.push_operand(first.into(), span),
        };
        let height = self.stacks.operands.items().len();
        self.bracketed(Bracket::Index, span, |this| {
            for index in &place.indices {
                this.expr(index);
            }
        });
        let indices = self.stacks.operands.items()[height..].to_vec();
        // FerLu enters each size as a constant even where no quad uses it, and the base too.
        let mut int = |n: u32| self.out.constant(Value::Int(n as i32), span);
        let (zero, dimensions) =
            (int(0), sizes.iter().map(|&size| (int(size), int(size - 1))).collect::<Vec<_>>());
        self.out.constant(Value::Int(self.out.program.map.number(first) as i32), span);

        let mut offset = None;
        for ((index, written), (size, last)) in
            indices.into_iter().zip(&place.indices).zip(dimensions)
        {
            let rows = offset.map(|offset| self.int_operation(BinaryOp::Mul, offset, size, span));
            self.out.emit(Quad::Ver { index, low: zero, high: last }, written.span);
            // The row and the column become one offset.
            let sum = rows.map(|rows| self.int_operation(BinaryOp::Add, rows, index, span));
            if let Some(sum) = sum {
                self.stacks.operands.pop_to(height);
                self.stacks.operands.push(sum);
            }
            offset = sum.or(Some(index));
            self.did(Action::Verify, written.span);
        }
        let (offset, base, cell) =
            (self.pop_operand(), Operand::Base(first), self.out.pointer(span));
        self.out
            .emit(Quad::Binary { op: BinaryOp::Add, a: offset, b: base, to: cell.into() }, span);
        self.stacks.operands.push(Operand::Pointer { cell, target: first.partition });
        self.did(Action::Element, span);
    }

    pub(super) fn int_operation(
        &mut self,
        op: BinaryOp,
        a: Operand,
        b: Operand,
        span: Span,
    ) -> Operand {
        self.operation(op, a, b, Type::Int, span)
    }
}
