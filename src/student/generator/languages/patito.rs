//! Patito, which each team spells in its own way.

use super::{Language, Syntax};
use crate::Lang;
use crate::student::generator::features::Construct::*;
use crate::student::generator::make::Mistake;
use crate::student::generator::printer::*;
use crate::student::generator::tree::*;

#[rustfmt::skip]
pub const LANGUAGE: Language = Language {
    lang: Lang::Patito,
    constructs: &[
        Variables(Type::Float), Variables(Type::Bool), Variables(Type::String),
        Returns(Type::Float), Conversion(Type::Int, Type::Float), Conversion(Type::Bool, Type::Int),
        MixedOperands, Globals, MainVariables, NoInitialiser, NameLists, While, DoWhile,
        IntCondition, BareReturn, MissingReturn, ResultByName,
    ],
    lacks: &[],
    basics: &[Print(Type::Int), NoInitialiser],
    // For many teams an int over an int is a float, and a comparison is an int.
    disputed: &[IntDivision, Print(Type::Bool)],
    clashes: &[
        (Type::Float, Type::Int), (Type::String, Type::Int), (Type::String, Type::Float),
        (Type::Float, Type::Bool),
    ],
    excused: &[Mistake::NoReturn, Mistake::Uninitialised],
    signs: &[(EmptyBlock, "{ }"), (NameLists, "ID , ID :")],
    editions: &[SPANISH],
    main_is_a_function: false,
    model: include_str!("models/core.patito"),
    mixes_spellings: true,
    syntax: Syntax { program, statement, leaf, symbol: c_symbol },
};

const SPANISH: &str = "^ programa";

/// Each keyword, with the ways to write it in a Spanish program.
const KEYWORDS: &[(&str, &[Way])] = &[
    ("program", &[("programa", "")]),
    ("main", &[("inicio", "")]),
    ("end", &[("fin", "")]),
    ("int", &[("int", "int"), ("entero", "")]),
    ("float", &[("float", "float"), ("flotante", "")]),
    ("void", &[("nula", "")]),
    ("if", &[("si", "")]),
    ("else", &[("sino", "")]),
    ("while", &[("mientras", "")]),
    ("do", &[("haz", "")]),
    ("print", &[("escribe", "")]),
    ("return", &[("return", "return"), ("regresa", "")]),
];

/// Where a function's variables and statements stand.
#[derive(Clone, Copy)]
enum Body {
    /// `[ vars ] { ... }`
    AfterBrackets,
    /// `[ vars { ... } ]`
    InBrackets,
    /// `: vars { ... }`
    AfterColon,
    /// `vars { ... }`
    Bare,
    /// `{ vars { ... } }`
    InBraces,
    /// `{ vars ... }`
    Flat,
}

const BODIES: &[Way<Body>] = &[
    (Body::AfterBrackets, "TYPE ID (..) [..] {"),
    (Body::InBrackets, "TYPE ID (..) ["),
    (Body::AfterColon, "TYPE ID (..) :"),
    (Body::Bare, "TYPE ID (..) var|vars"),
    (Body::InBraces, "TYPE ID (..) { { or : TYPE|ID ; }? {"),
    (Body::Flat, ""),
];

/// A keyword, in the program's row.
fn word(p: &mut Printer, english: &'static str) -> &'static str {
    match KEYWORDS.iter().find(|row| row.0 == english) {
        Some((_, ways)) if p.always_shows(SPANISH) => p.any(ways),
        _ => english,
    }
}

fn program(p: &mut Printer, program: &Program) -> String {
    let (main, (mut globals, functions)) = (&program.main, globals_and_functions(program));
    let functions = lines(&functions, |defined| function(p, defined));
    let statements = p.statements(&main.body);
    let body = if p.shows("main|inicio (..)? {") {
        let inside = variables(p, &main.locals) + &statements;
        format!(" {}\n", p.braces(&inside))
    } else {
        // Without its braces, `main` has no variables of its own.
        globals.extend(main.locals.clone());
        format!("\n{}", indented(&statements))
    };
    let text = format!(
        "{} random;\n{}{functions}{}{}{body}{}{}\n",
        word(p, "program"),
        variables(p, &globals),
        word(p, "main"),
        p.optional("()", "main|inicio ( )"),
        word(p, "end"),
        p.any(&[(";", "end|fin ;"), (".", "end|fin ."), ("", "")]),
    );
    if p.is_fair { with_sigils(p, &text) } else { text }
}

/// Some teams start their names with `$` or `&`. The generator's are a letter and a number.
fn with_sigils(p: &mut Printer, text: &str) -> String {
    let program =
        p.any(&[("$", "^ program|programa $*"), ("&", "^ program|programa &*"), ("", "")]);
    let function = p.any(&[("$", "$* ("), ("&", "&* ("), ("", "")]);
    let variable = p.any(&[("$", "$* :"), ("&", "&* :"), ("", "")]);
    let piece = |piece: &str| {
        let sigil = match piece.as_bytes() {
            b"random;" => program,
            [b'f', b'0'..=b'9', ..] => function,
            [b'a'..=b'z', b'0'..=b'9', ..] => variable,
            _ => "",
        };
        format!("{sigil}{piece}")
    };
    text.split_inclusive(|c: char| !c.is_ascii_alphanumeric()).map(piece).collect()
}

fn variables(p: &mut Printer, variables: &[Variable]) -> String {
    let is_shared = p.shows(": TYPE|ID ; ID ,|:") || !p.shows(": TYPE|ID ; var|vars");
    let mut text = String::new();
    for lists in p.name_lists(variables).chunks(if is_shared { usize::MAX } else { 1 }) {
        let declarations = lines(lists, |list| {
            format!("{} : {};", commas(list, |it| it.name.clone()), word(p, list[0].ty.name()))
        });
        let keyword = p.any(&[("vars", "vars"), ("var", "")]).to_owned();
        let keyword = keyword + &p.optional(":", "var|vars :");
        text += &match p.shows("var|vars :? {") {
            true => format!("{keyword} {}\n", p.braces(&declarations)),
            false => section(&keyword, &declarations),
        };
    }
    text
}

fn function(p: &mut Printer, function: &Function) -> String {
    let variables = variables(p, &function.locals);
    let statements = p.statements(&function.body);
    let block = p.braces(&statements);
    let body = match (p.any(BODIES), variables.is_empty() && p.is_fair) {
        (Body::AfterBrackets, true) => format!(" [] {block}"),
        (Body::AfterBrackets, false) => format!(" [\n{}] {block}", indented(&variables)),
        (Body::InBrackets, true) => format!(" [{block}]"),
        (Body::InBrackets, false) => format!(" [\n{}]", indented(&(variables + &block))),
        (Body::AfterColon, _) => format!(":\n{variables}{block}"),
        (Body::Bare, _) => format!("\n{variables}{block}"),
        (Body::InBraces, true) => format!(" {{{block}}}"),
        (Body::InBraces, false) => format!(" {}", p.braces(&(variables + &block))),
        (Body::Flat, _) => format!(" {}", p.braces(&(variables + &statements))),
    };
    let result = word(p, function.result.map_or("void", Type::name));
    let parameters =
        commas(&function.parameters, |it| format!("{} : {}", it.name, word(p, it.ty.name())));
    format!(
        "{result} {}({parameters}){body}{}",
        function.name,
        p.optional(";", "]|} ; main|inicio")
    )
}

fn block(p: &mut Printer, body: &[Stmt]) -> String {
    let statements = p.statements(body);
    let inside = if p.rarely(10) { format!("[\n{statements}]") } else { statements };
    p.braces(&inside)
}

fn statement(p: &mut Printer, statement: &Stmt) -> String {
    let filler = format!("{} ", word(p, "do"));
    match statement {
        Stmt::Print(_, value) => {
            let caption = if p.rarely(3) { "'is', " } else { "" };
            format!("{}({caption}{});", word(p, "print"), p.expr(value))
        }
        Stmt::Return(Some(value)) if p.shows("return|regresa ID|NUMBER") => {
            format!("{} {};", word(p, "return"), p.expr(value))
        }
        Stmt::Return(Some(value)) => format!("{}({});", word(p, "return"), p.expr(value)),
        Stmt::Return(None) => format!("{};", word(p, "return")),
        Stmt::If(test, then, otherwise) => {
            let mut text = format!("{} ({}) ", word(p, "if"), p.expr(test));
            text += &p.optional(&filler, "if|si (..) do|haz");
            text += &p.optional("entonces ", "entonces {");
            text += &block(p, then);
            if !otherwise.is_empty() {
                text += &format!(" {} ", word(p, "else"));
                text += &p.optional(&filler, "else|sino do|haz");
                text += &block(p, otherwise);
            }
            let ends = "if|si (..) do|haz? entonces? {..} ; or else|sino do|haz? {..} ;";
            text + &p.optional(";", ends)
        }
        Stmt::While(test, body) => format!(
            "{} ({}) {}{}{}",
            word(p, "while"),
            p.expr(test),
            p.optional(&filler, "while|mientras (..) do|haz"),
            block(p, body),
            p.optional(";", "while|mientras (..) do|haz? {..} ;"),
        ),
        Stmt::DoWhile(body, test) => {
            let [first, last] =
                p.any(&[(["while", "do"], "while|mientras {"), (["do", "while"], "")]);
            format!("{} {} {} ({});", word(p, first), block(p, body), word(p, last), p.expr(test))
        }
        _ => unreachable!("not among Patito's constructs"),
    }
}

fn leaf(p: &mut Printer, value: &Expr) -> Option<String> {
    match value {
        Expr::String(text) if p.shows("'*") => Some(format!("'{text}'")),
        _ => None,
    }
}
