//! The static rules and wordings of TDS, and the walk over its declarations.

use quadrille_vm::{Format, Span, Type, Value};

use super::edition::{Form, Style};
use super::{Mode, begin, builtins};
use crate::front::check::{Checker, ErrorPolicy, Meaning, Names, Rules, SemanticError, Space};
use crate::front::kit::{Parsed, quote};
use crate::front::syntax::{Expr, ExprKind, Function, Item, Name, Program};
use crate::front::{Checked, Goal};
use crate::text::Diagnostic;
use crate::tree::{self, Declaration, Order};

/// How many arguments the report's compiler can pass.
const REGISTER_ARGUMENTS: usize = 6;

/// Checks a parsed text, adding what it declares to `names`.
pub fn check(names: &mut Names, text: &str, parsed: Parsed, mode: Mode, goal: Goal) -> Checked {
    let Parsed { program, problems, recovery, .. } = parsed;
    let mut checker = Checker::new(names, rules(mode), text, &program, recovery);
    if goal == Goal::Entry && mode.edition.form != Form::Classes {
        for missing in builtins::undeclared(&checker, &program, text, mode.edition) {
            function(&mut checker, &missing, mode);
        }
    }
    for item in &program.items {
        match item {
            Item::Variable(variable) => {
                if program.is_whole
                    && mode.style == Style::Report
                    && let Some(span) = variable.value.as_ref().and_then(first_name)
                {
                    let error = Diagnostic::error(span, "initializer element is not constant");
                    let help = "a global's initialiser holds only literals and operators";
                    checker.report(error.help(help));
                }
                checker.global(variable);
            }
            Item::Function(declaration) => function(&mut checker, declaration, mode),
            Item::Statement(statement) => checker.loose_statement(statement),
            Item::Value(value) => checker.shown_value(value),
            Item::Class(_) | Item::Main(_) => unreachable!("the TDS parser makes neither"),
        }
    }
    if program.is_whole {
        call_main(&mut checker, &program, mode);
    } else if text.trim_end().contains('\n') {
        mention_idle_main(&mut checker, &program);
    }
    checker.finish(problems)
}

fn function(checker: &mut Checker<'_>, function: &Function, mode: Mode) {
    if mode.edition.six_parameters && function.parameters.len() > REGISTER_ARGUMENTS {
        let message = format!("{} has more than six parameters", quote(&function.name.text));
        let help = "the TDS22 report leaves the seventh and later ones undefined";
        checker.report(Diagnostic::warning(function.name.span, message).help(help));
    }
    let mut code = checker.function(function, None);
    if function.body.is_none() {
        code.body = builtins::stand_in(&mut checker.names.symbols, code.function, function.span);
    }
    checker.unit.declarations.push(Declaration::Function(code));
}

/// The first variable or call in `expr`.
fn first_name(expr: &Expr) -> Option<Span> {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Text(_) | ExprKind::Broken => None,
        ExprKind::Place(_) | ExprKind::Call(_) => Some(expr.span),
        ExprKind::Group(inner)
        | ExprKind::Plus(inner)
        | ExprKind::Negate(inner)
        | ExprKind::Not(inner) => first_name(inner),
        ExprKind::Chain(first, links) => {
            first_name(first).or_else(|| links.iter().find_map(|link| first_name(&link.right)))
        }
    }
}

/// Says so if an entry, which may have been pasted as a program, only declares its `main`.
fn mention_idle_main(checker: &mut Checker<'_>, entry: &Program) {
    if let Some(Item::Function(Function { name, body: Some(_), .. })) = entry.items.last()
        && name.text == "main"
    {
        let warning =
            Diagnostic::warning(name.span, "this entry declares `main`, and does not run it");
        checker.report(warning.help("enter `main()`"));
    }
}

/// Ends the program's own code with the call of `main`.
fn call_main(checker: &mut Checker<'_>, program: &Program, mode: Mode) {
    let name = Name { text: "main".to_owned(), span: program.end };
    let missing = |span| Diagnostic::error(span, "main function is not defined");
    let found = checker.declared_here(Space::Values, &name.text);
    let symbols = &checker.names.symbols;
    let function = match found.map(|binding| (binding.meaning, binding.span)) {
        Some((Meaning::Function(id), _)) if !symbols[id].is_extern => id,
        Some((Meaning::Unknown, _)) => return,
        Some((_, span)) => {
            return checker.report(missing(span).label("this is not a function with a body"));
        }
        None if checker.recovery.cut_short || checker.recovery.may_declare(&name) => return,
        None => {
            let error = missing(program.end).label("the program ends here");
            let mut help = "a program starts at `void main() { ... }`".to_owned();
            if mode.edition.form == Form::Begin {
                help = begin::braces_to_words(&help);
            }
            return checker.report(error.help(help));
        }
    };
    let span = symbols[function].span;
    let zero = |ty| tree::Expr::new(tree::ExprKind::Literal(Value::from_bits(ty, 0)), ty, span);
    let arguments: Vec<_> = checker.names.parameter_types(function).map(zero).collect();
    if !arguments.is_empty() {
        checker.report(match mode.style {
            Style::Report => Diagnostic::warning(span, "main function has parameters")
                .help("nothing is passed to them, so they start as 0 or False"),
            Style::Course => Diagnostic::error(span, "main function cannot have parameters"),
        });
    }
    let call = tree::Call { function, object: None, arguments, span };
    let kind = match checker.names.symbols[function].result {
        Some(ty) if shows_result(checker, mode) => tree::StmtKind::Write {
            value: tree::Expr::new(tree::ExprKind::Call(call), ty, span),
            format: if ty == Type::Bool { Format::Truth } else { Format::Line },
        },
        _ => tree::StmtKind::Call(call),
    };
    checker.unit.body.push(tree::Stmt { kind, span });
}

/// Whether the result of `main` is printed: a bare file with no extern can show nothing else.
fn shows_result(checker: &Checker<'_>, mode: Mode) -> bool {
    let is_extern = |declaration: &Declaration| match declaration {
        Declaration::Function(code) => checker.names.symbols[code.function].is_extern,
        Declaration::Global(_) => false,
    };
    mode.edition.form == Form::Bare && !checker.unit.declarations.iter().any(is_extern)
}

pub fn rules(mode: Mode) -> Rules {
    let edition = mode.edition;
    Rules {
        dialect: mode.dialect(),
        top_name: "program",
        order: Order { reads_in_turn: true, last_argument_first: false, negates_zero: true },
        functions_apart: false,
        functions_share_names: false,
        int_conditions: false,
        constants: &[],
        blocks_are_scopes: true,
        body_hides_parameters: mode.style == Style::Report,
        short_circuit: true,
        void_is_a_type: true,
        returns_void_call: edition.returns_void_call,
        functions_see_globals: true,
        top_returns: false,
        tracks_effects: false,
        bool_format: Format::Line,
        error_policy: ErrorPolicy::default(),
        open_end: Some(edition.open_end),
        converts: |from, to| {
            matches!((from, to), (Type::Int, Type::Float) | (Type::Float, Type::Int))
        },
        keywords: edition.keywords,
        wording,
        habits: super::habits::habits(edition),
        hint: match edition.form {
            Form::Bare => builtins::hint_extern_first,
            _ => builtins::hint_extern_last,
        },
    }
}

/// The report's own messages, which courses' tests look for.
fn wording(error: SemanticError<'_>) -> String {
    use SemanticError::*;
    match error {
        UnknownVariable { name } | UnknownFunction { name } => {
            format!("Undeclared identifier: {name}")
        }
        Redeclared { name } => format!("Redeclared identifier: {name}"),
        FunctionAsVariable { name } => format!("{name} is a function"),
        NotAFunction { name } => format!("{name} is not a function"),
        Assigned { name, wanted, found } => {
            format!("{name} is of type {wanted} but the expression is of type {found}")
        }
        Operands { op, wanted, found: [left, right] } => {
            format!(
                "{op} arguments are of type {wanted} x {wanted} but {left} x {right} were found"
            )
        }
        Operand { op, wanted, found } => {
            format!("{op} argument is of type {wanted} but {found} was found")
        }
        Condition { wanted, .. } => format!("Expected {wanted} expression"),
        ArgumentCount { function, wanted, found } => {
            format!(
                "too {} params to function {function}",
                if found < wanted { "few" } else { "many" }
            )
        }
        Argument { function, wanted, found } => {
            format!("function {function} expected {wanted} but argument is of type {found}")
        }
        Returned { function, wanted, .. } => {
            format!("{wanted} was expected in return statement in {function} function")
        }
        ReturnOutsideFunction => "return statement is outside any function".to_owned(),
        NoReturn { function } => format!("return statement is missing in {function} function"),
    }
}
