//! What a language tells the shared checker about itself.

use quadrille_vm::{Dialect, Format, Type, Value};

use crate::front::kit::Habits;
use crate::text::Severity;
use crate::tree::Order;

/// The points on which the imperative languages differ.
pub struct Rules {
    pub dialect: Dialect,
    /// What it calls the code outside functions.
    pub top_name: &'static str,
    pub order: Order,
    /// Whether functions have their own set of names, so that no variable hides one.
    pub functions_apart: bool,
    /// Whether a function and a variable of one scope may even have the same name.
    pub functions_share_names: bool,
    /// Whether an int is a condition, which holds unless it is 0.
    pub int_conditions: bool,
    /// Names that stand for a value wherever no variable has them.
    pub constants: &'static [(&'static str, Value)],
    /// Whether each block opens a scope, whose variables start afresh each time it is entered.
    pub blocks_are_scopes: bool,
    /// Whether a function's outermost block is a scope within that of its parameters.
    pub body_hides_parameters: bool,
    /// Whether "and" and "or" skip their right side when the left decides.
    pub short_circuit: bool,
    /// Whether a void call used as a value is a mismatch of types, rather than an error of its own.
    pub void_is_a_type: bool,
    /// Whether a void function may say `return f();` when `f` is void.
    pub returns_void_call: bool,
    /// Whether a function can name the variables that are declared outside it.
    pub functions_see_globals: bool,
    /// Whether `return` outside functions ends the program, rather than being an error.
    pub top_returns: bool,
    /// Whether reading a variable that may be unset is an error, and never reading one is warned of.
    pub tracks_effects: bool,
    /// How a bool is printed.
    pub bool_format: Format,
    /// How errors are counted and placed.
    pub error_policy: ErrorPolicy,
    /// What to make of a function with a result whose end can be reached.
    pub open_end: Option<Severity>,
    /// Whether a value of the first type may be stored as the second, which differs.
    pub converts: fn(Type, Type) -> bool,
    /// Its reserved words, of which an unknown name may be a misspelling.
    pub keywords: &'static [&'static str],
    /// The message for a mistake.
    pub wording: fn(SemanticError<'_>) -> String,
    /// What it has to say of other languages' words.
    pub habits: &'static Habits,
    /// A help line for an unknown function whose name the language knows something about.
    pub hint: fn(&str, &Dialect) -> Option<String>,
}

impl Rules {
    /// Whether a value of type `found` may be stored as a `wanted`.
    pub fn fits(&self, found: Type, wanted: Type) -> bool {
        found == wanted || (self.converts)(found, wanted)
    }
}

/// Where languages differ on which errors a mistake gives. By default, as few as can be.
#[derive(Clone, Copy, Default)]
pub struct ErrorPolicy {
    /// Whether a name that is declared twice keeps its first meaning. If not, it may mean either.
    pub first_declaration_stands: bool,
    /// Whether each use of an unknown name is an error, or only the first in a statement.
    pub every_unknown_name: bool,
    /// Whether an assignment of the wrong type is blamed on its value, or on its variable.
    pub assigned_value: bool,
}

/// A mistake that each language words in its own way. Types and operators come already spelt.
#[derive(Clone, Copy)]
pub enum SemanticError<'a> {
    UnknownVariable { name: &'a str },
    UnknownFunction { name: &'a str },
    Redeclared { name: &'a str },
    FunctionAsVariable { name: &'a str },
    NotAFunction { name: &'a str },
    Assigned { name: &'a str, wanted: &'a str, found: &'a str },
    Operands { op: &'a str, wanted: &'a str, found: [&'a str; 2] },
    Operand { op: &'a str, wanted: &'a str, found: &'a str },
    Condition { wanted: &'a str, found: &'a str },
    ArgumentCount { function: &'a str, wanted: usize, found: usize },
    Argument { function: &'a str, wanted: &'a str, found: &'a str },
    Returned { function: &'a str, wanted: &'a str, found: &'a str },
    ReturnOutsideFunction,
    NoReturn { function: &'a str },
}

impl SemanticError<'_> {
    /// The message for a language that has no words of its own for it.
    pub fn plainly(self) -> String {
        use SemanticError::*;
        match self {
            UnknownVariable { name } => format!("unknown variable `{name}`"),
            UnknownFunction { name } => format!("unknown function `{name}`"),
            Redeclared { name } => format!("`{name}` is already declared"),
            FunctionAsVariable { name } => format!("`{name}` is a function, not a variable"),
            NotAFunction { name } => format!("`{name}` is a variable, not a function"),
            Assigned { name, wanted, found } => {
                format!("`{name}` is {wanted}, but the value assigned is {found}")
            }
            Operands { op, found: [left, right], .. } => {
                format!("`{op}` cannot be applied to {left} and {right}")
            }
            Operand { op, found, .. } => format!("`{op}` cannot be applied to {found}"),
            Condition { wanted, found } => {
                format!("a condition must be {wanted}, but this is {found}")
            }
            ArgumentCount { function, wanted, found } => {
                let plural = if wanted == 1 { "" } else { "s" };
                format!("`{function}` takes {wanted} argument{plural}, but is given {found}")
            }
            Argument { function, wanted, found } => {
                format!("`{function}` takes {wanted} here, but the argument is {found}")
            }
            Returned { function, wanted, found } => {
                format!("`{function}` returns {wanted}, but this value is {found}")
            }
            ReturnOutsideFunction => "`return` can be used only in a function".to_owned(),
            NoReturn { function } => format!("`{function}` has a result, but no `return`"),
        }
    }
}
