//! SimpLanPlus.

use quadrille::Lang;

use super::printer::{binary, braces, commas, lines, symbol};
use super::tree::*;
use super::{Features, Language};

pub const LANGUAGE: Language = Language {
    lang: Lang::SimpLanPlus,
    features: Features {
        types: &[Type::Int, Type::Bool],
        references: true,
        initialisers: true,
        block_scopes: true,
        remainder: true,
        truth_constants: true,
        not: true,
        connectives: true,
        bare_return: true,
        ..Features::NONE
    },
    print: |tree, _| program(tree),
};

const UNKNOWN: &str = "not among SimpLanPlus's features";

fn program(Program { items, main }: &Program) -> String {
    let functions = lines(items, |item| match item {
        Item::Function(defined) => function(defined),
        _ => unreachable!("{UNKNOWN}"),
    });
    braces(&(functions + &inside(&main.locals, &main.body))) + "\n"
}

fn type_name(ty: Type) -> &'static str {
    if ty == Type::Bool { "bool" } else { "int" }
}

fn variable(Variable { name, ty, by_reference, initialiser, .. }: &Variable) -> String {
    let mode = if *by_reference { "var " } else { "" };
    let value = initialiser.as_ref().map_or(String::new(), |value| format!(" = {}", expr(value)));
    format!("{mode}{} {name}{value}", type_name(*ty))
}

fn function(Function { name, parameters, result, locals, body, .. }: &Function) -> String {
    let result = result.map_or("void", type_name);
    format!("{result} {name}({}) {}", commas(parameters, variable), block(locals, body))
}

fn block(variables: &[Variable], body: &[Stmt]) -> String {
    braces(&inside(variables, body))
}

fn inside(variables: &[Variable], body: &[Stmt]) -> String {
    lines(variables, |local| variable(local) + ";") + &lines(body, statement)
}

/// One simple statement needs no braces, and without them it has no frame in the stack code.
fn branch(body: &[Stmt]) -> String {
    match body {
        [only @ (Stmt::Assign(..) | Stmt::Return(_) | Stmt::Block(..))] => statement(only),
        _ => block(&[], body),
    }
}

fn statement(statement: &Stmt) -> String {
    match statement {
        Stmt::Assign(target, value) => format!("{} = {};", target.name, expr(value)),
        Stmt::Call(made) => format!("{};", call(made)),
        Stmt::Print(_, value) => format!("print {};", expr(value)),
        Stmt::Return(Some(value)) => format!("return {};", expr(value)),
        Stmt::Return(None) => "return;".to_owned(),
        Stmt::If(test, then, otherwise) if otherwise.is_empty() => {
            format!("if ({}) {}", expr(test), branch(then))
        }
        Stmt::If(test, then, otherwise) => {
            format!("if ({}) {} else {}", expr(test), branch(then), branch(otherwise))
        }
        Stmt::Block(variables, body) => block(variables, body),
        Stmt::Read(..) | Stmt::While(..) | Stmt::DoWhile(..) | Stmt::Count { .. } => {
            unreachable!("{UNKNOWN}")
        }
    }
}

fn call(call: &Call) -> String {
    format!("{}({})", call.name, commas(&call.arguments, expr))
}

fn expr(value: &Expr) -> String {
    match value {
        Expr::Int(i32::MIN) => format!("({} - 1)", -i32::MAX),
        Expr::Int(n) => n.to_string(),
        Expr::Bool(truth) => truth.to_string(),
        Expr::Place(place) => place.name.clone(),
        Expr::Call(made) => call(made),
        Expr::Negate(operand) => format!("(- {})", expr(operand)),
        Expr::Not(operand) => format!("(!{})", expr(operand)),
        Expr::Binary(left, op, right) => binary(&expr(left), symbol(*op), &expr(right)),
        Expr::Float(_) | Expr::Char(_) | Expr::String(_) | Expr::Read(_) => {
            unreachable!("{UNKNOWN}")
        }
    }
}
