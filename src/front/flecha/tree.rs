//! Flecha's tree. The parser builds it, and `resolve` then says what each name means.
//!
//! What is flat in the text is a list here, so the tree is only as deep as the text nests.

use quadrille_vm::Span;

use super::{ConstructorId, GlobalId, LocalId};

/// A program, a REPL entry, or a debugger's expression.
#[derive(Debug, Default)]
pub struct Unit {
    pub defs: Vec<Def>,
    /// The expression to show, which no program has.
    pub value: Option<Expr>,
}

impl Unit {
    /// Whether the text ends in a `case` that has no branch yet.
    pub fn awaits_branch(&self) -> bool {
        let mut last = self.value.as_ref().or(self.defs.last().map(|def| &def.value));
        while let Some(ExprKind::Lambda { body, .. } | ExprKind::Let { body, .. }) =
            last.map(|expr| &expr.kind)
        {
            last = Some(body);
        }
        matches!(last, Some(Expr { kind: ExprKind::Case { subject, .. }, span }) if subject.span.end == span.end)
    }
}

/// `def f x y = e`. Parameters make `value` a lambda.
#[derive(Debug)]
pub struct Def {
    pub name: Named<GlobalId>,
    pub value: Expr,
    pub span: Span,
}

/// A name as it was written, and what it stands for: the default, until names are resolved.
#[derive(Debug)]
pub struct Named<Id> {
    pub text: String,
    pub span: Span,
    pub id: Id,
}

/// The place where a `let`, a lambda or a pattern introduces a variable.
pub type Binder = Named<LocalId>;

/// What a variable stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Meaning {
    /// Never in a tree that has passed the checks.
    #[default]
    Unbound,
    Local(LocalId),
    Global(GlobalId),
    Print(Print),
}

/// The primitives that have a name, and so are values too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Print {
    Int,
    Char,
}

impl Print {
    pub const ALL: [Print; 2] = [Print::Int, Print::Char];

    pub fn name(self) -> &'static str {
        match self {
            Print::Int => "unsafePrintInt",
            Print::Char => "unsafePrintChar",
        }
    }
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Variable(Named<Meaning>),
    Constructor(Named<ConstructorId>),
    Number(i64),
    Char(u8),
    /// A list of characters, made of `Cons` and `Nil`.
    String(Vec<u8>),
    /// `\ x y -> e`, which is `\ x -> \ y -> e`. There is at least one parameter.
    Lambda {
        parameters: Vec<Binder>,
        body: Box<Expr>,
    },
    /// `f a b`, which is `(f a) b`. There is at least one argument.
    Apply {
        function: Box<Expr>,
        arguments: Vec<Expr>,
    },
    /// `let x = a in let y = b in e`, or `a; b; e`, whose steps bind `_`. Each binding is seen by
    /// those after it and by the body. There is at least one.
    Let {
        bindings: Vec<Binding>,
        body: Box<Expr>,
    },
    /// `if c then a elif d then b else e`. There is at least one arm.
    If {
        arms: Vec<Arm>,
        otherwise: Box<Expr>,
    },
    Case {
        subject: Box<Expr>,
        branches: Vec<Branch>,
    },
    Unary {
        operator: Unary,
        operand: Box<Expr>,
    },
    /// `a + b - c`, which is `(a + b) - c`. There is at least one step, and all have one precedence.
    Operations {
        first: Box<Expr>,
        steps: Vec<Step>,
    },
}

/// `let x = a`, or `a;`. Parameters make `value` a lambda.
#[derive(Debug)]
pub struct Binding {
    pub binder: Binder,
    pub value: Expr,
    /// Whether it was written `a;`, so that its `_` is not in the text.
    pub is_sequence: bool,
}

/// `if c then a`, or `elif c then a`.
#[derive(Debug)]
pub struct Arm {
    pub condition: Expr,
    pub body: Expr,
}

/// `| C x y -> e`.
#[derive(Debug)]
pub struct Branch {
    pub constructor: Named<ConstructorId>,
    pub fields: Vec<Binder>,
    pub body: Expr,
}

/// An operator with its right operand.
#[derive(Debug)]
pub struct Step {
    pub operator: Binary,
    /// The operator's own text.
    pub span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Or,
    And,
    Eq,
    Ne,
    Ge,
    Le,
    Gt,
    Lt,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}
