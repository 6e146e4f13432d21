//! TDS: wrapped in `program`, with braces or with `begin` and `end`, or bare.

use super::{Language, Syntax};
use crate::Lang;
use crate::student::generator::features::{Construct, Construct::*};
use crate::student::generator::make::Mistake;
use crate::student::generator::printer::*;
use crate::student::generator::tree::*;

#[rustfmt::skip]
const CONSTRUCTS: &[Construct] = &[
    Variables(Type::Bool), Returns(Type::Bool), Read(Type::Int), Read(Type::Bool), Globals,
    MainVariables, BlockVariables, Blocks, Hiding, NoInitialiser, NameLists, While, BareReturn,
    MissingReturn, Operator(Op::Rem), Operator(Op::And), Operator(Op::Or), Not, ShortCircuit,
    OrderOfEffects, Variables(Type::Float), Returns(Type::Float), Read(Type::Float), MixedOperands,
    Conversion(Type::Int, Type::Float), Conversion(Type::Float, Type::Int),
];

#[rustfmt::skip]
pub const WRAPPED: Language = Language {
    lang: Lang::Tds,
    constructs: CONSTRUCTS,
    lacks: &[
        Variables(Type::Float), Returns(Type::Float), Read(Type::Float), Print(Type::Float),
        Literal(Type::Float), Conversion(Type::Int, Type::Float), Conversion(Type::Float, Type::Int),
    ],
    basics: &[Hiding, EarlyReturn, IntDivision],
    // Each team's C file has its own words for the two truths.
    disputed: &[Print(Type::Bool)],
    clashes: &[
        (Type::Bool, Type::Int), (Type::Bool, Type::Float), (Type::Int, Type::Bool),
        (Type::Float, Type::Bool),
    ],
    excused: &[Mistake::Uninitialised],
    signs: &[
        (EmptyBlock, "{|begin }|end"),
        (Blocks, ";|{|} { or ;|begin|end begin"),
        (Initialisers, "TYPE ID ="),
        (NoInitialiser, "TYPE ID ; or TYPE ID , ID"),
        (NameLists, "TYPE ID , ID"),
    ],
    editions: &[BEGIN, "Int|Bool ID", IN_PROGRAM, "main ("],
    main_is_a_function: true,
    model: include_str!("models/wrapped.tds"),
    mixes_spellings: false,
    syntax: Syntax { program, statement, leaf, symbol: c_symbol },
};

pub const BARE: Language =
    Language { lacks: &[MissingReturn], model: include_str!("models/bare.tds"), ..WRAPPED };

pub const STRICT_2026: Language = Language {
    lang: Lang::Tds26,
    lacks: &[MissingReturn, Operator(Op::Le), Operator(Op::Ge), Operator(Op::Ne)],
    ..BARE
};

pub const REPORT: Language =
    Language { lang: Lang::Tds22, model: include_str!("models/report.tds"), ..WRAPPED };

const IN_PROGRAM: &str = "^ program|Program";
const BEGIN: &str = "^ program|Program begin";

fn program(p: &mut Printer, program: &Program) -> String {
    let (main, (globals, functions)) = (&program.main, globals_and_functions(program));
    // A file of the pre-proyecto may be just the body of `main`.
    if !p.shows("main (") {
        return variables(p, &main.locals) + &p.statements(&main.body);
    }
    let globals = variables(p, &globals);
    let functions = lines(&functions, |defined| function(p, defined)) + &function(p, main) + "\n";
    let externs = externs(p, &functions);
    if !p.shows(IN_PROGRAM) {
        let order = if p.shows("^ extern") { [externs, globals] } else { [globals, externs] };
        return order.concat() + &functions;
    }
    let opening = p.any(&[("program", "^ program"), ("Program", "")]);
    let text = format!("{opening} {{\n{}}}\n", indented(&(globals + &externs + &functions)));
    if p.shows(BEGIN) { text.replace('{', "begin").replace('}', "end") } else { text }
}

/// A fair program declares only what its `functions` call, and its way to print an int: with no
/// extern at all, a bare file would show the result of `main`.
fn externs(p: &mut Printer, functions: &str) -> String {
    let mut heads = Vec::new();
    for ty in [Type::Int, Type::Bool, Type::Float] {
        let (word, printer) = (type_name(p, ty), printer(p, ty));
        if p.features.has(Print(ty))
            && (!p.is_fair || ty == Type::Int || functions.contains(printer))
        {
            let gives_int = p.shows(&format!("int|integer|Int {printer} ("));
            let result = if gives_int { type_name(p, Type::Int) } else { "void" };
            heads.push(format!("{result} {printer}({word} n)"));
        }
        let reader = reader(p, ty);
        if ty != Type::Float && functions.contains(reader) {
            heads.push(format!("{word} {reader}()"));
        }
    }
    lines(&heads, |head| match p.shows("extern TYPE") {
        true => format!("extern {head};"),
        false => format!("{head} extern;"),
    })
}

fn printer(p: &mut Printer, ty: Type) -> &'static str {
    match ty {
        Type::Float => "printFloat",
        Type::Bool => "print_bool",
        _ => p.any(&[
            ("print_int", "print_int ( TYPE ID ) extern|;"),
            ("printInt", "printInt ( TYPE ID ) extern|;"),
            ("printInteger", "printInteger ( TYPE ID ) extern|;"),
            ("print", ""),
        ]),
    }
}

fn reader(p: &mut Printer, ty: Type) -> &'static str {
    match ty {
        Type::Bool => "get_bool",
        _ => p.any(&[("getInt", "getInt ("), ("get_int", "")]),
    }
}

/// A type that no example names is spelt as its edition usually does.
fn type_name(p: &mut Printer, ty: Type) -> &'static str {
    let ways: &[Way] = match (ty, p.shows(IN_PROGRAM)) {
        (Type::Int, true) => &[("Int", "Int|Bool ID"), ("int", "int ID"), ("integer", "")],
        (Type::Bool, true) => &[("Bool", "Int|Bool ID"), ("bool", "")],
        (Type::Int, false) => &[("integer", "integer ID"), ("int", "")],
        (Type::Bool, false) => &[("bool", "bool ID"), ("boolean", "")],
        _ => &[("float", "")],
    };
    p.any(ways)
}

fn variables(p: &mut Printer, variables: &[Variable]) -> String {
    lines(&p.name_lists(variables), |list| {
        let (prefix, ty) = (p.optional("var ", "var TYPE"), type_name(p, list[0].ty));
        format!("{prefix}{ty} {};", commas(list, |variable| p.declarator(variable)))
    })
}

fn function(p: &mut Printer, function: &Function) -> String {
    let Function { name, parameters, result, locals, body, .. } = function;
    let result = result.map_or("void", |ty| type_name(p, ty));
    let parameters = commas(parameters, |it| format!("{} {}", type_name(p, it.ty), it.name));
    format!("{result} {name}({parameters}) {}", block(p, locals, body))
}

fn block(p: &mut Printer, locals: &[Variable], body: &[Stmt]) -> String {
    let inside = variables(p, locals) + &p.statements(body);
    p.braces(&inside)
}

/// The body of an `if` or a `while`, which may itself declare variables.
fn branch(p: &mut Printer, body: &[Stmt]) -> String {
    match body {
        [Stmt::Block(locals, body)] => block(p, locals, body),
        _ => p.block(body),
    }
}

fn statement(p: &mut Printer, statement: &Stmt) -> String {
    match statement {
        Stmt::Read(ty, target) => format!("{} = {};", target.name, p.expr(&Expr::Read(*ty))),
        Stmt::Print(ty, value) => format!("{}({});", printer(p, *ty), p.expr(value)),
        Stmt::Return(Some(value)) => format!("return {};", p.expr(value)),
        Stmt::Return(None) => "return;".to_owned(),
        Stmt::If(test, then, otherwise) => {
            let word = p.optional("then ", ") then");
            let head = format!("if ({}) {word}{}", p.expr(test), branch(p, then));
            if otherwise.is_empty() {
                head
            } else {
                format!("{head} else {}", branch(p, otherwise))
            }
        }
        Stmt::While(test, body) if p.rarely(2) => {
            format!("while {} {}", p.expr(test), branch(p, body))
        }
        Stmt::While(test, body) => format!("while ({}) {}", p.expr(test), branch(p, body)),
        Stmt::Block(locals, body) => block(p, locals, body),
        _ => unreachable!("not among the constructs of TDS"),
    }
}

fn leaf(p: &mut Printer, value: &Expr) -> Option<String> {
    Some(match value {
        Expr::Bool(true) if p.shows("True|False") => "True".to_owned(),
        Expr::Bool(false) if p.shows("True|False") => "False".to_owned(),
        // No built-in reads a float.
        Expr::Read(Type::Float) => format!("({}() / 4.0)", reader(p, Type::Int)),
        Expr::Read(ty) => format!("{}()", reader(p, *ty)),
        // A float has a point, and no exponent.
        Expr::Float(text) => {
            let digits = text.parse::<f32>().ok()?.to_string();
            if digits.contains('.') { digits } else { digits + ".0" }
        }
        _ => return None,
    })
}
