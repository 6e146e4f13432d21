//! Patito's static rules and wordings, and the walk over its declarations.

use quadrille_vm::{Dialect, Format, Type, Value};

use super::keywords::Keywords;
use super::lexer::Tok;
use super::results::return_by_name;
use crate::front::Checked;
use crate::front::check::{Checker, ErrorPolicy, Names, Rules, SemanticError};
use crate::front::kit::{Parsed, quote};
use crate::front::syntax::Item;
use crate::text::Severity;
use crate::tree::{Declaration, Order};

/// Checks a parsed text, adding what it declares to `names`. It answers in the words of `row`.
pub fn check(names: &mut Names, text: &str, parsed: Parsed, row: Keywords) -> Checked {
    let Parsed { mut program, problems, recovery, .. } = parsed;
    let mut checker = Checker::new(names, rules(row), text, &program, recovery);
    for item in &mut program.items {
        match item {
            Item::Variable(variable) => checker.global(variable),
            Item::Function(function) => {
                if let Some(warning) = return_by_name(function, row.word(Tok::Return)) {
                    checker.report(warning);
                }
                let body = checker.function(function, None);
                checker.unit.declarations.push(Declaration::Function(body));
            }
            Item::Main(block) => checker.main_block(block),
            Item::Statement(statement) => checker.loose_statement(statement),
            Item::Value(value) => checker.shown_value(value),
            Item::Class(_) => unreachable!("Patito has no classes"),
        }
    }
    checker.finish(problems)
}

pub fn rules(row: Keywords) -> Rules {
    let mut dialect = Dialect::default();
    if row == Keywords::Spanish {
        let spelling = |(ty, kind): (Type, _)| (ty.name().into(), row.word(kind).into());
        dialect.spellings = [(Type::Int, Tok::Int), (Type::Float, Tok::Float)].map(spelling).into();
    }
    Rules {
        dialect,
        top_name: row.word(Tok::Main),
        order: Order { reads_in_turn: false, last_argument_first: false, negates_zero: false },
        functions_apart: true,
        functions_share_names: true,
        int_conditions: true,
        constants: &[("true", Value::Bool(true)), ("false", Value::Bool(false))],
        blocks_are_scopes: false,
        body_hides_parameters: false,
        short_circuit: false,
        void_is_a_type: false,
        returns_void_call: false,
        functions_see_globals: true,
        top_returns: false,
        tracks_effects: false,
        bool_format: Format::Truth,
        error_policy: ErrorPolicy::default(),
        open_end: Some(Severity::Warning),
        converts: Type::converts_to,
        keywords: row.reserved(),
        wording,
        habits: super::habits::habits(row),
        hint,
    }
}

fn wording(error: SemanticError<'_>) -> String {
    use SemanticError::*;
    match error {
        Returned { function, wanted: "void", .. } => {
            format!("{} is void, so it cannot return a value", quote(function))
        }
        Returned { function, wanted, found: "void" } => {
            format!("{} returns {wanted}, but this gives no value", quote(function))
        }
        Condition { found, .. } => {
            format!("a condition must be a bool or an integer, but this is {found}")
        }
        ReturnOutsideFunction => "only a function can return".to_owned(),
        _ => error.plainly(),
    }
}

/// A keyword of the other row reads as a call: `print(x);` in a Spanish program.
fn hint(name: &str, dialect: &Dialect) -> Option<String> {
    let row = if dialect.spellings.is_empty() { Keywords::English } else { Keywords::Spanish };
    let (first, right) = (row.word(Tok::Program), row.translate(name)?);
    Some(format!("in a program that starts with `{first}`, write `{right}`"))
}
