//! FerLu.

use super::{Language, Syntax};
use crate::Lang;
use crate::student::generator::features::Construct::*;
use crate::student::generator::make::Mistake;
use crate::student::generator::printer::{Printer, brackets, commas, lines, section};
use crate::student::generator::tree::*;

#[rustfmt::skip]
pub const LANGUAGE: Language = Language {
    lang: Lang::FerLu,
    constructs: &[
        Variables(Type::Float), Variables(Type::Char), Returns(Type::Float), Returns(Type::Char),
        Read(Type::Int), Read(Type::Float), Read(Type::Char), Conversion(Type::Int, Type::Float),
        MixedOperands, Globals, NoInitialiser, Vectors, Matrices, Classes, While, Count,
        Operator(Op::And), Operator(Op::Or), MissingReturn,
    ],
    lacks: &[],
    basics: &[Print(Type::Int), NoInitialiser, IntDivision],
    disputed: &[Print(Type::Bool)],
    clashes: &[
        (Type::Float, Type::Int), (Type::Char, Type::Int), (Type::Bool, Type::Int),
        (Type::Char, Type::Float), (Type::Int, Type::Char), (Type::Int, Type::Bool),
        (Type::Float, Type::Bool),
    ],
    excused: &[Mistake::NoReturn, Mistake::Uninitialised],
    signs: &[(EmptyBlock, "{ }")],
    editions: &[],
    main_is_a_function: false,
    model: include_str!("models/core.ferlu"),
    mixes_spellings: true,
    syntax: Syntax { program, statement, leaf: |_, _| None, symbol: Op::symbol },
};

fn program(p: &mut Printer, Program { items, main }: &Program) -> String {
    let opening = p.any(&[("Programa", "^ Programa"), ("programa", "")]);
    let mut text = format!("{opening} random;\n");
    let is_variable = |item: &Item| matches!(item, Item::Variable(_) | Item::Object(_));
    for group in items.chunk_by(|a, b| is_variable(a) && is_variable(b)) {
        let declared = lines(group, |declared| item(p, declared));
        text += &if is_variable(&group[0]) { section("variables", &declared) } else { declared };
    }
    // `principal` has no variables of its own, so they are the last globals.
    format!("{text}{}principal() {}\n", locals(main), p.block(&main.body))
}

fn item(p: &mut Printer, item: &Item) -> String {
    match item {
        Item::Variable(global) => variable(global),
        Item::Object(global) => object(global),
        Item::Function(defined) => function(p, defined),
        Item::Class(Class { name, parent, attributes, methods }) => {
            let parent = parent.as_ref().map_or(String::new(), |name| format!(" hereda {name}"));
            let methods = lines(methods, |method| function(p, method));
            let members = format!("atributos\n{}metodos\n{methods}", lines(attributes, variable));
            format!("clase {name}{parent}; {};", p.braces(&members))
        }
    }
}

fn variable(Variable { name, ty, sizes, .. }: &Variable) -> String {
    format!("{ty} : {name}{};", brackets(sizes, i32::to_string))
}

fn object(Object { name, class }: &Object) -> String {
    format!("{class} : {name};")
}

fn locals(function: &Function) -> String {
    let declared = lines(&function.locals, variable) + &lines(&function.objects, object);
    if declared.is_empty() { declared } else { section("variables", &declared) }
}

fn function(p: &mut Printer, function: &Function) -> String {
    let locals = locals(function);
    format!(
        "funcion {} {}({});{}{locals}{}",
        function.result.map_or("void", Type::name),
        function.name,
        commas(&function.parameters, |it| format!("{} : {}", it.ty, it.name)),
        if locals.is_empty() && p.is_fair { " " } else { "\n" },
        p.block(&function.body)
    )
}

fn statement(p: &mut Printer, statement: &Stmt) -> String {
    match statement {
        Stmt::Read(_, target) => format!("lee({});", p.place(target)),
        Stmt::Print(_, value) => format!("escribe({});", p.expr(value)),
        Stmt::Return(Some(value)) => format!("regresa({});", p.expr(value)),
        Stmt::If(test, then, otherwise) => {
            let head = format!("si ({}) entonces {}", p.expr(test), p.block(then));
            if otherwise.is_empty() { head } else { format!("{head} sino {}", p.block(otherwise)) }
        }
        Stmt::While(test, body) => format!("mientras ({}) hacer {}", p.expr(test), p.block(body)),
        Stmt::Count { counter, from, to, body } => {
            let (from, to) = (p.expr(from), p.expr(to));
            format!("desde {counter} = {from} hasta {to} hacer {}", p.block(body))
        }
        _ => unreachable!("not among FerLu's constructs"),
    }
}
