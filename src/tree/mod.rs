//! The typed tree: what the checkers of the imperative languages give, and the generator takes.
//!
//! Invariants: every name is resolved and every type is right, so generating quads cannot find a
//! mistake. Depth is bounded by the nesting limit, because a run of operators is a flat list.

mod symbols;

use quadrille_vm::{BinaryOp, Dialect, Format, Span, Type, Value};
pub use symbols::*;

/// A checked file or REPL entry. Its names are rows of the [`Symbols`] that it was checked with.
#[derive(Debug)]
pub struct Unit {
    /// The name that the program gives itself; empty if it has none.
    pub name: String,
    /// What the language calls the code outside functions, such as `principal`.
    pub top_name: &'static str,
    /// How it reads, prints and spells.
    pub dialect: Dialect,
    /// Its order of evaluation.
    pub order: Order,
    /// In text order, which is the order in which they take addresses and quads.
    pub declarations: Vec<Declaration>,
    /// The code outside functions. It comes after them among the quads.
    pub body: Vec<Stmt>,
    /// A last, bare expression whose value the REPL or the debugger shows. It runs after `body`.
    pub value: Option<Expr>,
    /// Where the program opens: the source of its first `GOTO`.
    pub start: Span,
    /// Where it closes: the source of its `END`.
    pub end: Span,
}

/// Where languages differ on what happens first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Order {
    /// Whether a variable beside a call is read when its turn comes, as in `g + f()` reading `g`
    /// before `f` runs. If not, it is read by the quad that uses it.
    pub reads_in_turn: bool,
    /// Whether a call's arguments are evaluated from the last to the first.
    pub last_argument_first: bool,
    /// Whether `-x` of a float 0 is -0, as in IEEE 754. If not, it is `0 - x`, which is 0.
    pub negates_zero: bool,
}

/// Something declared outside all functions.
#[derive(Debug)]
pub enum Declaration {
    /// A global takes its cells. Its initialiser, if any, is an assignment in [`Unit::body`].
    Global(VarId),
    /// A function or a method takes its result cell, its frame and its quads.
    Function(FunctionBody),
}

/// A function's code. For an extern, that is its stand-in.
#[derive(Debug)]
pub struct FunctionBody {
    /// Its row among the symbols.
    pub function: FuncId,
    /// Its statements.
    pub body: Vec<Stmt>,
    /// Its closing brace: the source of its `ENDFUNC`.
    pub end: Span,
}

/// A statement. Blocks have dissolved: scopes are settled, so they are just lists.
#[derive(Debug)]
pub struct Stmt {
    /// What it does.
    pub kind: StmtKind,
    /// Its text; for one that holds others, only its head: `while (c)`.
    pub span: Span,
}

/// The kinds of statement. An `end` is the last token of one that holds others.
#[derive(Debug)]
#[allow(missing_docs, reason = "each kind's comment names its fields")]
pub enum StmtKind {
    /// A local, or a variable of a block outside functions, takes its cells. It makes no quad, so
    /// a variable that must start afresh is followed by an assignment.
    Declare(VarId),
    /// `place = value`; the place is worked out first. The value's type converts to the place's.
    Assign { place: Place, value: Expr },
    /// A call whose result, if any, is dropped.
    Call(Call),
    /// An expression that is evaluated and dropped.
    Discard(Expr),
    /// The first arm whose condition holds, or else `otherwise`. An arm that another branch
    /// follows, even an empty one, ends in a `GOTO`.
    If { arms: Vec<Arm>, otherwise: Option<Vec<Stmt>>, end: Span },
    /// A loop that tests first.
    While { condition: Expr, body: Vec<Stmt>, end: Span },
    /// A loop that tests after each turn.
    DoWhile { body: Vec<Stmt>, condition: Expr },
    /// FerLu's `desde`: `counter` takes its cell after `from` is evaluated, and goes up by one
    /// while it is below `limit`, whose quads run once.
    For { counter: VarId, from: Expr, limit: Expr, body: Vec<Stmt>, end: Span },
    /// Leaves the function, with a value if it has a result; outside functions, ends the program.
    Return(Option<Expr>),
    /// Prints a value.
    Write { value: Expr, format: Format },
    /// Prints a string, as a `line` or bare. It is given without its quotes.
    WriteText { text: String, line: bool },
    /// Reads a value from the input.
    Read(Place),
    /// Stops with a run-time error. Each `{}` in `message` stands for the next of at most two `values`.
    Fail { message: String, values: Vec<Expr> },
}

/// A condition of an `if`, and the branch that it guards.
#[derive(Debug)]
pub struct Arm {
    /// From the `if` to the end of the condition.
    pub head: Span,
    /// A bool.
    pub condition: Expr,
    /// What runs if it holds.
    pub then: Vec<Stmt>,
    /// The last token of that.
    pub end: Span,
}

/// An expression that has a value.
#[derive(Debug)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// The type of its value.
    pub ty: Type,
    /// Its text.
    pub span: Span,
    /// Whether evaluating it makes a call, which may change variables.
    pub calls: bool,
    /// How many pairs of parentheses stand round it.
    pub parentheses: u32,
}

impl Expr {
    /// An expression, with [`Expr::calls`] worked out from its parts.
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        let calls = match &kind {
            ExprKind::Literal(_) | ExprKind::Text(_) => false,
            ExprKind::Place(place) => place.indices.iter().any(|index| index.calls),
            ExprKind::Negate(operand) | ExprKind::Not(operand) => operand.calls,
            ExprKind::Chain(first, links) => {
                first.calls || links.iter().any(|link| link.right.calls)
            }
            ExprKind::Call(_) => true,
        };
        Expr { kind, ty, span, calls, parentheses: 0 }
    }
}

/// The kinds of expression.
#[derive(Debug)]
pub enum ExprKind {
    /// A constant.
    Literal(Value),
    /// A string constant.
    Text(String),
    /// The value of a variable, an attribute or an array's cell.
    Place(Place),
    /// `-x`, which is `0 - x`.
    Negate(Box<Expr>),
    /// `!x`
    Not(Box<Expr>),
    /// `a + b - c`: operators that group to the left, applied in turn.
    Chain(Box<Expr>, Vec<Link>),
    /// A call of a function that has a result.
    Call(Call),
}

/// One operator of a chain, with its right operand.
#[derive(Debug)]
pub struct Link {
    /// The operator.
    pub op: BinaryOp,
    /// Its text.
    pub span: Span,
    /// For `And` and `Or`: whether `right` is skipped when the left side decides.
    pub short_circuit: bool,
    /// The right operand.
    pub right: Expr,
    /// The type of the chain so far, this link included.
    pub ty: Type,
}

/// One cell that the program names: `x`, `v[i]`, `o.x`, `o.m[i, j]`.
#[derive(Debug)]
pub struct Place {
    /// The variable; in a method it may be an attribute of the receiver.
    pub variable: VarId,
    /// The attribute, if the variable is an object.
    pub attribute: Option<VarId>,
    /// One for each dimension.
    pub indices: Vec<Expr>,
    /// Its text.
    pub span: Span,
}

/// A call of a function or a method.
#[derive(Debug)]
pub struct Call {
    /// The callee.
    pub function: FuncId,
    /// The object in `o->m()`. A method that is called without one gets its caller's receiver.
    pub object: Option<VarId>,
    /// One for each parameter, as written. Each one's type converts to its parameter's. For a
    /// parameter by reference, it is a variable's name.
    pub arguments: Vec<Expr>,
    /// Its text.
    pub span: Span,
}
