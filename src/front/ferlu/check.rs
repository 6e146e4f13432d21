//! FerLu's static rules and wordings, and the walk over its declarations.

use quadrille_vm::{Dialect, Format, Type};

use super::classes::class;
use crate::front::check::{Checker, ErrorPolicy, Names, Rules, SemanticError};
use crate::front::kit::{Parsed, quote};
use crate::front::syntax::{Item, Name};
use crate::front::{Checked, Goal};
use crate::text::Diagnostic;
use crate::tree::{Declaration, Order};

/// Checks a parsed text, adding what it declares to `names`.
pub fn check(names: &mut Names, text: &str, parsed: Parsed, goal: Goal) -> Checked {
    let Parsed { program, problems, recovery, .. } = parsed;
    let mut checker = Checker::new(names, rules(program.is_whole), text, &program, recovery);
    for item in &program.items {
        match item {
            Item::Variable(variable) => checker.global(variable),
            Item::Function(function) => {
                if let Some(own) =
                    program.name.as_ref().filter(|own| own.text == function.name.text)
                {
                    checker.report(named_as_program(&function.name, own));
                }
                let body = checker.function(function, None);
                checker.unit.declarations.push(Declaration::Function(body));
            }
            Item::Class(declaration) => class(&mut checker, declaration),
            Item::Main(block) => checker.main_block(block),
            Item::Statement(statement) => checker.loose_statement(statement),
            Item::Value(value) => match checker.compound_named(value) {
                Some(name) if goal == Goal::Entry => checker.compound = Some(name),
                _ => checker.shown_value(value),
            },
        }
    }
    checker.finish(problems)
}

fn named_as_program(function: &Name, program: &Name) -> Diagnostic {
    let message = format!("the function {} has the program's name", quote(&function.text));
    Diagnostic::error(function.span, message).also(program.span, "the program is named here")
}

pub fn rules(is_whole: bool) -> Rules {
    let mut dialect = Dialect::default();
    dialect.prompt = "Lectura: ".to_owned();
    // A loose statement at the prompt is not a run that has ended.
    if is_whole {
        dialect.farewell = "---End---\n".to_owned();
    }
    dialect.quotes_text = true;
    dialect.reads_words = true;
    Rules {
        dialect,
        top_name: "principal",
        order: Order { reads_in_turn: false, last_argument_first: false, negates_zero: false },
        functions_apart: true,
        functions_share_names: false,
        int_conditions: false,
        constants: &[],
        blocks_are_scopes: false,
        body_hides_parameters: false,
        short_circuit: false,
        void_is_a_type: false,
        returns_void_call: false,
        functions_see_globals: true,
        top_returns: false,
        tracks_effects: false,
        bool_format: Format::Line,
        error_policy: ErrorPolicy::default(),
        open_end: None,
        converts: |found, wanted| (found, wanted) == (Type::Int, Type::Float),
        keywords: super::KEYWORDS,
        wording,
        habits: &super::habits::HABITS,
        hint: |_, _| None,
    }
}

fn wording(error: SemanticError<'_>) -> String {
    use SemanticError::*;
    match error {
        Returned { function, wanted: "void", .. } => {
            format!("`regresa` cannot be used in `{function}`, which is void")
        }
        ReturnOutsideFunction => {
            "`regresa` can be used only in a function with a result".to_owned()
        }
        NoReturn { function } => format!("`{function}` has a result, but no `regresa`"),
        _ => error.plainly(),
    }
}
