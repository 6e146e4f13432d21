//! A program, in no language's spelling.

mod walk;

pub use quadrille_vm::{BinaryOp as Op, Type};

/// Its items in order, each using only those before it, and then the function that runs.
#[derive(Clone)]
pub struct Program {
    pub items: Vec<Item>,
    pub main: Function,
}

#[derive(Clone)]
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
    pub is_global: bool,
    /// What its declaration gives it.
    pub initialiser: Option<Expr>,
}

#[derive(Clone)]
pub struct Object {
    pub name: String,
    pub class: String,
}

#[derive(Clone)]
pub struct Class {
    pub name: String,
    pub parent: Option<String>,
    pub attributes: Vec<Variable>,
    pub methods: Vec<Function>,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Variable>,
    pub result: Option<Type>,
    pub locals: Vec<Variable>,
    pub objects: Vec<Object>,
    pub body: Vec<Stmt>,
}

#[derive(Clone)]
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
    /// A planted mistake, and what stands for it while the rest of the program is judged. No walk
    /// enters it, so it stays as it was made.
    Mistake {
        wrong: Vec<Stmt>,
        right: Vec<Stmt>,
    },
    /// A statement without its `;`.
    Unterminated(Box<Stmt>),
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
    /// Text with a syntax error.
    Broken(&'static str),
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
        Variable {
            object: None,
            name: name.to_owned(),
            ty,
            sizes: Vec::new(),
            by_reference: false,
            is_global: false,
            initialiser: None,
        }
    }

    pub fn at(&self, indices: Vec<Expr>) -> Place {
        Place { object: self.object.clone(), name: self.name.clone(), indices }
    }
}

impl Function {
    /// One that has no variables of its own.
    pub fn new(name: &str, result: Option<Type>, body: Vec<Stmt>) -> Function {
        let (parameters, locals, objects) = Default::default();
        Function { name: name.to_owned(), parameters, result, locals, objects, body }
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

    /// The plainest constant of type `ty`.
    pub fn constant(ty: Type) -> Expr {
        match ty {
            Type::Float => Expr::Float("1.5"),
            Type::Char => Expr::Char('a'),
            Type::Bool => Expr::Bool(true),
            Type::String => Expr::String("a"),
            _ => Expr::Int(1),
        }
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
            _ => 0,
        };
        Some(below + 1)
    }
}
