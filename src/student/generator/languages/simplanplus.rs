//! SimpLanPlus.

use super::{Language, Syntax};
use crate::Lang;
use crate::student::generator::features::Construct::*;
use crate::student::generator::printer::*;
use crate::student::generator::tree::*;

#[rustfmt::skip]
pub const LANGUAGE: Language = Language {
    lang: Lang::SimpLanPlus,
    constructs: &[
        Variables(Type::Bool), Returns(Type::Bool), MainVariables, BlockVariables, Blocks, Hiding,
        Initialisers, References, BareReturn, Operator(Op::Rem), Operator(Op::And),
        Operator(Op::Or), Not,
    ],
    lacks: &[],
    basics: &[Print(Type::Int), MainVariables, Hiding, EarlyReturn, IntDivision],
    disputed: &[],
    clashes: &[(Type::Bool, Type::Int), (Type::Int, Type::Bool)],
    excused: &[],
    signs: &[
        (EmptyBlock, "{ }"),
        (Blocks, ";|{|} {"),
        (Initialisers, "TYPE ID ="),
        (NoInitialiser, "TYPE ID ;"),
    ],
    editions: &[],
    main_is_a_function: false,
    model: include_str!("models/core.slp"),
    mixes_spellings: true,
    syntax: Syntax { program, statement, leaf, symbol: c_symbol },
};

fn program(p: &mut Printer, program: &Program) -> String {
    let (main, (_, functions)) = (&program.main, globals_and_functions(program));
    let functions = lines(&functions, |defined| function(p, defined));
    format!("{{\n{}}}\n", indented(&(functions + &inside(p, &main.locals, &main.body))))
}

fn variable(p: &mut Printer, variable: &Variable) -> String {
    let mode = if variable.by_reference { "var " } else { "" };
    format!("{mode}{} {}", variable.ty, p.declarator(variable))
}

fn function(p: &mut Printer, function: &Function) -> String {
    let Function { name, parameters, result, locals, body, .. } = function;
    let result = result.map_or("void", Type::name);
    let parameters = commas(parameters, |parameter| variable(p, parameter));
    format!("{result} {name}({parameters}) {}", block(p, locals, body))
}

fn block(p: &mut Printer, variables: &[Variable], body: &[Stmt]) -> String {
    let inside = inside(p, variables, body);
    p.braces(&inside)
}

fn inside(p: &mut Printer, variables: &[Variable], body: &[Stmt]) -> String {
    lines(variables, |local| variable(p, local) + ";") + &p.statements(body)
}

/// One simple statement needs no braces, and without them it has no frame in the stack code.
fn branch(p: &mut Printer, body: &[Stmt]) -> String {
    match body {
        [Stmt::Block(variables, body)] => block(p, variables, body),
        [Stmt::Assign(..) | Stmt::Return(_)] if p.shows("if (..) ID|return|print") => {
            p.statements(body).trim_end().to_owned()
        }
        _ => p.block(body),
    }
}

fn statement(p: &mut Printer, statement: &Stmt) -> String {
    match statement {
        Stmt::Print(_, value) if p.shows("print ID|NUMBER") => format!("print {};", p.expr(value)),
        Stmt::Print(_, value) => format!("print({});", p.expr(value)),
        Stmt::Return(Some(value)) => format!("return {};", p.expr(value)),
        Stmt::Return(None) => "return;".to_owned(),
        Stmt::If(test, then, otherwise) => {
            let head = format!("if ({}) {}", p.expr(test), branch(p, then));
            if otherwise.is_empty() {
                head
            } else {
                format!("{head} else {}", branch(p, otherwise))
            }
        }
        Stmt::Block(variables, body) => block(p, variables, body),
        _ => unreachable!("not among the constructs of SimpLanPlus"),
    }
}

/// The least int has no constant.
fn leaf(_: &mut Printer, value: &Expr) -> Option<String> {
    matches!(value, Expr::Int(i32::MIN)).then(|| format!("({} - 1)", -i32::MAX))
}
