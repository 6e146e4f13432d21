//! The syntax tree that the parsers of the imperative languages share.
//!
//! It holds what was written: names are not resolved and types are not checked. Each language uses
//! only some of its forms. Depth is bounded, because a run of operators is a flat list.

use quadrille_vm::{BinaryOp, Span, Type, Value};

/// A file or a REPL entry.
#[derive(Debug)]
pub struct Program {
    /// The name that it gives itself.
    pub name: Option<Name>,
    /// Whether it is a whole program rather than loose declarations and statements.
    pub is_whole: bool,
    pub items: Vec<Item>,
    /// Its opening words.
    pub start: Span,
    /// Its last token.
    pub end: Span,
}

/// Something that stands outside all functions.
#[derive(Debug)]
pub enum Item {
    Variable(Variable),
    Function(Function),
    Class(Class),
    /// The block that runs first, in a language where that is not a function.
    Main(Block),
    /// A loose statement of an entry, or one of a main block that also holds the functions.
    Statement(Stmt),
    /// An entry's last expression, whose value is shown.
    Value(Expr),
}

/// One occurrence of a name.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A type as written.
#[derive(Clone, Debug)]
pub enum TypeName {
    Simple(Type),
    Class(Name),
}

/// The declaration of one variable, parameter or attribute.
#[derive(Debug)]
pub struct Variable {
    pub ty: TypeName,
    pub name: Name,
    /// One for each dimension of an array.
    pub sizes: Vec<(i32, Span)>,
    /// Its initialiser.
    pub value: Option<Expr>,
    /// Whether it is a parameter that stands for its caller's variable.
    pub by_reference: bool,
    pub span: Span,
}

impl Variable {
    /// A variable that holds one value and has no initialiser.
    pub fn scalar(ty: Type, name: Name, span: Span) -> Variable {
        Variable {
            ty: TypeName::Simple(ty),
            name,
            sizes: Vec::new(),
            value: None,
            by_reference: false,
            span,
        }
    }
}

/// A function or a method.
#[derive(Debug)]
pub struct Function {
    /// None for `void`.
    pub result: Option<Type>,
    pub name: Name,
    pub parameters: Vec<Variable>,
    /// None for an extern.
    pub body: Option<Block>,
    /// Its header.
    pub span: Span,
}

#[derive(Debug)]
pub struct Class {
    pub name: Name,
    pub parent: Option<Name>,
    pub attributes: Vec<Variable>,
    pub methods: Vec<Function>,
}

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Stmt>,
    /// Its last token.
    pub end: Span,
    /// False for the lone statement that is a branch of an `if`, as in `if (c) print 1;`.
    pub is_braced: bool,
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    /// Its text; for one that holds others, only its head.
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind {
    Variable(Variable),
    Assign {
        place: Place,
        value: Expr,
    },
    /// A call or another expression, whose value is dropped.
    Expr(Expr),
    /// An `else if` is one more arm, so that a long chain of them is not nesting.
    If {
        arms: Vec<Arm>,
        otherwise: Option<Block>,
    },
    While {
        condition: Expr,
        body: Block,
    },
    /// A loop that tests after each turn.
    DoWhile {
        body: Block,
        condition: Expr,
    },
    For {
        counter: Name,
        from: Expr,
        limit: Expr,
        body: Block,
    },
    Return(Option<Expr>),
    Read(Vec<Place>),
    Write(Vec<Output>),
    Block(Block),
    Empty,
    /// Text with a syntax error, which has been reported.
    Broken,
}

/// A condition of an `if`, and the branch that it guards.
#[derive(Debug)]
pub struct Arm {
    /// From the `if` to the end of the condition.
    pub head: Span,
    pub condition: Expr,
    pub then: Block,
}

/// One item of a statement that prints.
#[derive(Debug)]
pub enum Output {
    /// A string, without its quotes.
    Text(String, Span),
    Value(Expr),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    /// Stands for text with a syntax error.
    pub fn broken(span: Span) -> Expr {
        Expr { kind: ExprKind::Broken, span }
    }

    /// The expression inside any parentheses.
    pub fn ungrouped(&self) -> &Expr {
        match &self.kind {
            ExprKind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Value),
    /// A string as a value, without its quotes.
    Text(String),
    Place(Box<Place>),
    Call(Box<Call>),
    /// `(x)`
    Group(Box<Expr>),
    /// `+x`
    Plus(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// `a + b - c`: operators of one precedence, which group to the left.
    Chain(Box<Expr>, Vec<Link>),
    /// Text with a syntax error, which has been reported.
    Broken,
}

/// One operator of a chain, with its right operand.
#[derive(Debug)]
pub struct Link {
    pub op: BinaryOp,
    /// The operator's text.
    pub span: Span,
    pub right: Expr,
}

/// `x`, `v[i]`, `o.x` or `o.m[i, j]`.
#[derive(Debug)]
pub struct Place {
    pub name: Name,
    pub attribute: Option<Name>,
    pub indices: Vec<Expr>,
    pub span: Span,
}

impl Place {
    /// A name on its own.
    pub fn bare(name: Name) -> Place {
        Place { span: name.span, name, attribute: None, indices: Vec::new() }
    }
}

/// `f(x)` or `o->m(x)`.
#[derive(Debug)]
pub struct Call {
    pub object: Option<Name>,
    pub name: Name,
    pub arguments: Vec<Expr>,
    pub span: Span,
}
