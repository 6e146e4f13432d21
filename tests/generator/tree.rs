//! A program, in no language's spelling.

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Float,
    Char,
    Bool,
    String,
}

/// Its items in order, each using only those before it, and then the function that runs.
pub struct Program {
    pub items: Vec<Item>,
    pub main: Function,
}

pub enum Item {
    Variable(Variable),
    Object(Object),
    Class(Class),
    Function(Function),
}

#[derive(Clone)]
pub struct Variable {
    /// The object that it is an attribute of, when it is reached from outside.
    pub object: Option<String>,
    pub name: String,
    pub ty: Type,
    /// None for a scalar, one for a vector, two for a matrix.
    pub sizes: Vec<i32>,
    /// It is a parameter that is another name for its argument.
    pub by_reference: bool,
    /// What its declaration gives it.
    pub initialiser: Option<Expr>,
}

pub struct Object {
    pub name: String,
    pub class: String,
}

pub struct Class {
    pub name: String,
    pub parent: Option<String>,
    pub attributes: Vec<Variable>,
    pub methods: Vec<Function>,
}

pub struct Function {
    pub name: String,
    pub parameters: Vec<Variable>,
    pub result: Option<Type>,
    pub locals: Vec<Variable>,
    pub objects: Vec<Object>,
    pub body: Vec<Stmt>,
}

pub enum Stmt {
    Assign(Place, Expr),
    Call(Call),
    Read(Type, Place),
    Print(Type, Expr),
    Return(Option<Expr>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    While(Expr, Vec<Stmt>),
    DoWhile(Vec<Stmt>, Expr),
    /// The counter goes from `from` up to `to`, which is left out.
    Count {
        counter: String,
        from: Expr,
        to: Expr,
        body: Vec<Stmt>,
    },
    Block(Vec<Variable>, Vec<Stmt>),
}

#[derive(Clone)]
pub enum Expr {
    Int(i32),
    /// Digits with a point, and perhaps a sign and an exponent.
    Float(&'static str),
    Char(char),
    Bool(bool),
    /// What stands between the quotes.
    String(&'static str),
    Read(Type),
    Place(Place),
    Call(Call),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Box<Expr>, Op, Box<Expr>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

#[derive(Clone)]
pub struct Place {
    pub object: Option<String>,
    pub name: String,
    pub indices: Vec<Expr>,
}

#[derive(Clone)]
pub struct Call {
    pub receiver: Option<String>,
    pub name: String,
    pub arguments: Vec<Expr>,
}

impl Variable {
    pub fn scalar(name: &str, ty: Type) -> Variable {
        let (name, sizes) = (name.to_owned(), Vec::new());
        Variable { object: None, name, ty, sizes, by_reference: false, initialiser: None }
    }

    pub fn at(&self, indices: Vec<Expr>) -> Place {
        Place { object: self.object.clone(), name: self.name.clone(), indices }
    }
}

impl Place {
    pub fn named(name: &str) -> Place {
        Place { object: None, name: name.to_owned(), indices: Vec::new() }
    }
}

impl Expr {
    pub fn named(name: &str) -> Expr {
        Expr::Place(Place::named(name))
    }

    pub fn with(self, op: Op, right: Expr) -> Expr {
        Expr::Binary(Box::new(self), op, Box::new(right))
    }

    /// How many nodes it has, unless it holds a call or a read.
    pub fn pure_size(&self) -> Option<usize> {
        let below = match self {
            Expr::Call(_) | Expr::Read(_) => return None,
            Expr::Place(place) => place.indices.iter().map(Expr::pure_size).sum::<Option<_>>()?,
            Expr::Negate(operand) | Expr::Not(operand) => operand.pure_size()?,
            Expr::Binary(left, _, right) => left.pure_size()? + right.pure_size()?,
            Expr::Int(_) | Expr::Float(_) | Expr::Char(_) | Expr::Bool(_) | Expr::String(_) => 0,
        };
        Some(below + 1)
    }
}
