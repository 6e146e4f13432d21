//! One cell: its address, its name, its value or why there is none, and what it points at.

use super::{Absence, Scene};
use crate::{Cell, Kind, Role, Segment, Value};

/// A cell at one moment.
#[derive(Clone, Copy)]
pub struct CellView<'a> {
    pub(super) scene: Scene<'a>,
    /// Which it is.
    pub cell: Cell,
}

/// Who asked for a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The program's text: it is a variable, or a function's result.
    Program,
    /// The compiler: it is a temporary, a register or a flag.
    Compiler,
    /// It holds a literal.
    Constant,
}

/// What a cell points at.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    /// The variable that a reference is another name for.
    Variable(CellView<'a>),
    /// The cell whose address a pointer holds.
    Element(CellView<'a>),
    /// The heap cell at this address.
    Heap(usize),
    /// The item at this address of the stack in byte memory.
    Byte(u32),
}

impl<'a> CellView<'a> {
    /// Its number in the map.
    pub fn address(self) -> u32 {
        self.scene.program().map.number(self.cell.addr)
    }

    /// Its place in its partition of the whole local segment, if it is a local.
    pub fn position(self) -> Option<u64> {
        let offset =
            self.scene.frame(self.cell.frame).partition(self.cell.addr.partition).offset()?;
        Some(u64::from(offset) + u64::from(self.cell.addr.index))
    }

    /// What the program calls it.
    pub fn name(self) -> String {
        self.scene.machine.name(self.cell)
    }

    /// Who asked for it.
    pub fn author(self) -> Author {
        let function = self.scene.machine.function_of(self.cell.frame);
        if self.cell.addr.segment() == Segment::Constant {
            return Author::Constant;
        }
        let is_compilers = match self.scene.program().owner(function, self.cell.addr) {
            Some(owner) => owner.variable.role == Role::Scratch,
            None => self.cell.addr.partition.kind() == Kind::Temporary,
        };
        if is_compilers { Author::Compiler } else { Author::Program }
    }

    /// Its value, or why it has none.
    pub fn value(self) -> Result<Value, Absence> {
        match self.scene.absence(self.cell) {
            Some(absence) => Err(absence),
            None => Ok(self.scene.machine.value(self.cell)),
        }
    }

    /// [`CellView::value`], in the program's own spelling.
    pub fn text(self) -> String {
        match self.value() {
            Ok(value) => self.scene.machine.show_value(value),
            Err(absence) => absence.to_string(),
        }
    }

    /// The value that the next quad reads from it, or that the last one wrote to it. That access
    /// is a fact, even if the variable's scope has ended with it.
    pub fn accessed(self) -> String {
        self.scene.machine.show_value(self.scene.machine.value(self.cell))
    }

    /// What it points at, if anything.
    pub fn target(self) -> Option<Target<'a>> {
        let machine = self.scene.machine;
        match self.value().ok()? {
            Value::Reference(_) => self.referent().map(Target::Variable),
            Value::Dynamic(value) => Some(Target::Heap(machine.heap_cell(value)?.address)),
            value => {
                self.element(value).map(Target::Element).or_else(|| self.byte().map(Target::Byte))
            }
        }
    }

    /// The variable that it is another name for, if it is a reference that has been set.
    pub fn referent(self) -> Option<CellView<'a>> {
        Some(self.scene.cell(self.scene.machine.referent(self.cell)?))
    }

    /// The cell at the address that it holds, if some quad uses it as a pointer.
    pub(crate) fn pointee(self) -> Option<CellView<'a>> {
        let (scene, machine) = (self.scene, self.scene.machine);
        let function = machine.function_of(self.cell.frame);
        let pointer =
            scene.indexed(|index| index.pointer(scene.program(), function, self.cell.addr))?;
        Some(scene.cell(machine.locate(self.cell.frame, pointer).ok()?))
    }

    fn element(self, address: Value) -> Option<CellView<'a>> {
        let pointee = self.pointee()?;
        // Zero is an address, but far more often a pointer that is not yet set.
        if address.bits() == 0 && !self.scene.machine.accesses().reads.contains(&self.cell) {
            return None;
        }
        Some(pointee)
    }

    fn byte(self) -> Option<u32> {
        let stack = self.scene.program().byte_stack.as_ref()?;
        if self.cell.addr.partition == stack.memory.partition {
            return None;
        }
        let (name, items) = (self.name(), self.scene.machine.byte_stack());
        Some(items.iter().find(|item| item.pointers.contains(&name))?.address)
    }
}
