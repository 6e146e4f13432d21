//! The static rules and wordings of SimpLanPlus, and the walk over its main block.

use quadrille_vm::{Dialect, Format};

use super::{KEYWORDS, frames};
use crate::front::check::{Checker, ErrorPolicy, Names, Rules, SemanticError};
use crate::front::kit::{Parsed, quote};
use crate::front::syntax::Item;
use crate::front::{Checked, Goal};
use crate::text::Severity;
use crate::tree::{Declaration, Order};

/// Checks a parsed text, adding what it declares to `names`. One that does not parse is not checked.
pub fn check(names: &mut Names, text: &str, parsed: Parsed, goal: Goal) -> Checked {
    let Parsed { program, problems, recovery, .. } = parsed;
    if problems.error_count() > 0 {
        return Checked { unit: None, compound: None, diagnostics: problems.finish() };
    }
    let first_variable = names.symbols.variables.len();
    let mut checker = Checker::new(names, rules(goal), text, &program, recovery);
    checker.unseen.extend(program.items.iter().filter_map(|item| match item {
        Item::Variable(variable) => Some((variable.name.text.as_str(), variable.name.span)),
        _ => None,
    }));
    for item in &program.items {
        match item {
            Item::Variable(variable) => checker.global(variable),
            Item::Function(function) => {
                let body = checker.function(function, None);
                checker.unit.declarations.push(Declaration::Function(body));
            }
            Item::Statement(statement) => checker.loose_statement(statement),
            Item::Value(value) => checker.shown_value(value),
            Item::Class(_) | Item::Main(_) => unreachable!("the SimpLanPlus parser makes neither"),
        }
    }
    if program.is_whole {
        frames::annotate(checker.names, first_variable);
    }
    checker.finish(problems)
}

pub fn rules(goal: Goal) -> Rules {
    // The debugger may look at any cell that has a name, whatever it holds.
    let is_debugger = goal == Goal::Expression;
    Rules {
        dialect: Dialect::default(),
        top_name: "main block",
        order: Order { reads_in_turn: true, last_argument_first: true, negates_zero: false },
        functions_apart: false,
        functions_share_names: false,
        int_conditions: false,
        constants: &[],
        blocks_are_scopes: true,
        body_hides_parameters: false,
        short_circuit: false,
        void_is_a_type: false,
        returns_void_call: true,
        functions_see_globals: is_debugger,
        top_returns: true,
        tracks_effects: !is_debugger,
        bool_format: Format::Truth,
        error_policy: ErrorPolicy {
            first_declaration_stands: true,
            every_unknown_name: true,
            assigned_value: true,
        },
        open_end: Some(Severity::Error),
        converts: |_, _| false,
        keywords: KEYWORDS,
        wording,
        habits: &super::habits::HABITS,
        hint: |_, _| None,
    }
}

fn wording(error: SemanticError<'_>) -> String {
    use SemanticError::*;
    match error {
        UnknownVariable { name } => format!("undeclared variable {}", quote(name)),
        UnknownFunction { name } => format!("undeclared function {}", quote(name)),
        Redeclared { name } => format!("{} is already declared in this scope", quote(name)),
        Returned { function, wanted: "void", .. } => {
            format!("{} is void, so it cannot return a value", quote(function))
        }
        Returned { function, wanted, found: "void" } => {
            format!("{} returns {wanted}, but this gives no value", quote(function))
        }
        NoReturn { function } => format!("{} can reach its end without a result", quote(function)),
        _ => error.plainly(),
    }
}
