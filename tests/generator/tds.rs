//! TDS, in the course's style.

use quadrille::Lang;

use super::printer::{binary, braces, commas, lines, symbol};
use super::tree::*;
use super::{Features, Language};

pub const LANGUAGE: Language = Language {
    lang: Lang::Tds,
    features: Features {
        types: &[Type::Int, Type::Bool],
        arrays: false,
        classes: false,
        globals: true,
        references: false,
        initialisers: false,
        loops: true,
        counted_loops: false,
        block_scopes: true,
        remainder: true,
        logic: true,
        short_circuit: true,
        input: true,
        read_is_a_value: true,
        bare_return: true,
        missing_return: true,
    },
    print: program,
};

const EXTERNS: &str = "\
integer get_int() extern;
bool get_bool() extern;
void print_int(integer n) extern;
void print_bool(bool b) extern;
";

fn program(Program { items, main }: &Program) -> String {
    let (mut globals, mut functions) = (String::new(), String::new());
    for item in items {
        match item {
            Item::Variable(global) => globals += &format!("{};\n", variable(global)),
            Item::Function(defined) => functions += &function(defined),
            Item::Class(_) | Item::Object(_) => unreachable!("not among TDS's features"),
        }
    }
    format!("program {}\n", braces(&format!("{globals}{EXTERNS}{functions}{}", function(main))))
}

fn type_name(ty: Type) -> &'static str {
    if ty == Type::Bool { "bool" } else { "integer" }
}

/// How the names of the externs for this type end.
fn suffix(ty: Type) -> &'static str {
    if ty == Type::Bool { "bool" } else { "int" }
}

fn variable(variable: &Variable) -> String {
    format!("{} {}", type_name(variable.ty), variable.name)
}

fn function(Function { name, parameters, result, locals, body, .. }: &Function) -> String {
    let result = result.map_or("void", type_name);
    format!("{result} {name}({}) {}\n", commas(parameters, variable), block(locals, body))
}

fn block(variables: &[Variable], body: &[Stmt]) -> String {
    braces(&(lines(variables, |local| variable(local) + ";") + &lines(body, statement)))
}

fn statement(statement: &Stmt) -> String {
    match statement {
        Stmt::Assign(target, value) => format!("{} = {};", target.name, expr(value)),
        Stmt::Call(made) => format!("{};", call(made)),
        Stmt::Read(ty, target) => format!("{} = get_{}();", target.name, suffix(*ty)),
        Stmt::Print(ty, value) => format!("print_{}({});", suffix(*ty), expr(value)),
        Stmt::Return(Some(value)) => format!("return {};", expr(value)),
        Stmt::Return(None) => "return;".to_owned(),
        Stmt::If(test, then, otherwise) if otherwise.is_empty() => {
            format!("if ({}) then {}", expr(test), block(&[], then))
        }
        Stmt::If(test, then, otherwise) => {
            format!("if ({}) then {} else {}", expr(test), block(&[], then), block(&[], otherwise))
        }
        Stmt::While(test, body) => format!("while {} {}", expr(test), block(&[], body)),
        Stmt::Block(variables, body) => block(variables, body),
        Stmt::Count { .. } => unreachable!("not among TDS's features"),
    }
}

fn call(call: &Call) -> String {
    format!("{}({})", call.name, commas(&call.arguments, expr))
}

fn expr(value: &Expr) -> String {
    match value {
        Expr::Int(n) => n.to_string(),
        Expr::Bool(truth) => truth.to_string(),
        Expr::Read(ty) => format!("get_{}()", suffix(*ty)),
        Expr::Place(place) => place.name.clone(),
        Expr::Call(made) => call(made),
        Expr::Negate(operand) => format!("(- {})", expr(operand)),
        Expr::Not(operand) => format!("(!{})", expr(operand)),
        Expr::Binary(left, op, right) => binary(&expr(left), symbol(*op), &expr(right)),
        Expr::Float(_) | Expr::Char(_) => unreachable!("not among TDS's features"),
    }
}
