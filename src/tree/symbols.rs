//! The symbol table: a row for every variable, function and class that was ever declared.
//!
//! Which name means which row is the checker's business. Rows are only added, so a REPL entry that
//! fails is undone by cutting the table back.

use std::ops::Index;

use quadrille_vm::{Span, Type};

/// A row of [`Symbols::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VarId(pub usize);

/// A row of [`Symbols::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FuncId(pub usize);

/// A row of [`Symbols::classes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub usize);

/// The declared type of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum VarType {
    /// One value.
    Scalar(Type),
    /// Values of one type, with the size of each dimension.
    Array(Type, Vec<u32>),
    /// An object of a class.
    Object(ClassId),
}

/// What a variable belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// The program: it is declared outside all functions, maybe in a block.
    Global,
    /// A function: it is a parameter or a local.
    Local(FuncId),
    /// The class that declares it: it is an attribute.
    Attribute(ClassId),
}

/// A variable, a parameter or an attribute.
#[derive(Clone, Debug)]
pub struct VarSymbol {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: VarType,
    /// What it belongs to.
    pub home: Home,
    /// Its name in its declaration.
    pub span: Span,
    /// The text in which the name can be used: from its declaration to the end of its block. None
    /// for a parameter, an attribute, and a global that is not in a block.
    pub scope: Option<Span>,
    /// How many scopes lie round it: 0 for a global that is not in a block.
    pub level: usize,
    /// Whether it is a parameter that stands for its caller's variable.
    pub by_reference: bool,
    /// Whether it is passed by reference somewhere, so that a call may change it.
    pub is_address_taken: bool,
    /// What else its language has to say of it, for the listing of symbols.
    pub notes: Vec<String>,
}

/// A function or a method.
#[derive(Clone, Debug)]
pub struct FuncSymbol {
    /// Its name, without its class's.
    pub name: String,
    /// The class that declares it, for a method.
    pub class: Option<ClassId>,
    /// Its parameters, which are scalars.
    pub parameters: Vec<VarId>,
    /// The type of its result, if it has one.
    pub result: Option<Type>,
    /// Whether the source only declares it.
    pub is_extern: bool,
    /// In the REPL: an earlier function of the same name and signature, whose callers now get this.
    pub replaces: Option<FuncId>,
    /// Its name in its declaration.
    pub span: Span,
}

/// A class.
#[derive(Clone, Debug)]
pub struct ClassSymbol {
    /// Its name.
    pub name: String,
    /// The class that it inherits from.
    pub parent: Option<ClassId>,
    /// Its attributes in the order of their cells: the inherited ones, then its own.
    pub attributes: Vec<VarId>,
    /// Its name in its declaration.
    pub span: Span,
}

/// Everything declared so far.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// Variables, parameters and attributes.
    pub variables: Vec<VarSymbol>,
    /// Functions and methods.
    pub functions: Vec<FuncSymbol>,
    /// Classes.
    pub classes: Vec<ClassSymbol>,
}

impl Index<VarId> for Symbols {
    type Output = VarSymbol;

    fn index(&self, id: VarId) -> &VarSymbol {
        &self.variables[id.0]
    }
}

impl Index<FuncId> for Symbols {
    type Output = FuncSymbol;

    fn index(&self, id: FuncId) -> &FuncSymbol {
        &self.functions[id.0]
    }
}

impl Index<ClassId> for Symbols {
    type Output = ClassSymbol;

    fn index(&self, id: ClassId) -> &ClassSymbol {
        &self.classes[id.0]
    }
}
