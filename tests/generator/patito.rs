//! Patito. Where it has several ways to write a thing, each use takes one at random.

use fastrand::Rng;
use quadrille::Lang;

use super::printer::{binary, braces, commas, lines, symbol};
use super::tree::*;
use super::{Features, Language};

pub const LANGUAGE: Language = Language {
    lang: Lang::Patito,
    features: Features {
        types: &[Type::Int, Type::Float, Type::Float, Type::Bool, Type::String],
        never_results: &[Type::Bool, Type::String],
        conversions: &[(Type::Int, Type::Float), (Type::Bool, Type::Int)],
        globals: true,
        loops: true,
        do_while: true,
        truth_constants: true,
        int_conditions: true,
        bare_return: true,
        missing_return: true,
        result_by_name: true,
        ..Features::NONE
    },
    print: |program, rng| Printer { is_spanish: rng.bool(), rng }.program(program),
};

const UNKNOWN: &str = "not among Patito's features";

/// Each keyword, with the ways to write it in a Spanish program.
const SPANISH: &[(&str, &[&str])] = &[
    ("program", &["programa"]),
    ("main", &["inicio"]),
    ("end", &["fin"]),
    ("int", &["entero", "int"]),
    ("float", &["flotante", "float"]),
    ("void", &["nula"]),
    ("if", &["si"]),
    ("else", &["sino"]),
    ("while", &["mientras"]),
    ("do", &["haz"]),
    ("print", &["escribe"]),
    ("return", &["regresa", "return"]),
];

struct Printer<'a> {
    is_spanish: bool,
    rng: &'a mut Rng,
}

impl Printer<'_> {
    fn any(&mut self, ways: &[&'static str]) -> &'static str {
        ways[self.rng.usize(..ways.len())]
    }

    /// A keyword, in the program's row.
    fn word(&mut self, english: &'static str) -> &'static str {
        match SPANISH.iter().find(|row| row.0 == english) {
            Some((_, ways)) if self.is_spanish => self.any(ways),
            _ => english,
        }
    }

    fn optional(&mut self, english: &'static str) -> String {
        if self.rng.bool() { format!("{} ", self.word(english)) } else { String::new() }
    }

    fn program(&mut self, Program { items, main }: &Program) -> String {
        let (mut globals, mut functions) = (Vec::new(), String::new());
        for item in items {
            match item {
                Item::Variable(global) => globals.push(global.clone()),
                Item::Function(defined) => functions += &self.function(defined),
                Item::Class(_) | Item::Object(_) => unreachable!("{UNKNOWN}"),
            }
        }
        let mut body = self.statements(&main.body);
        if self.rng.u32(..4) == 0 {
            // Without its braces, `main` has no variables of its own.
            globals.extend(main.locals.clone());
        } else {
            body = braces(&(self.variables(&main.locals) + &body));
        }
        format!(
            "{} random;\n{}{functions}{}{}\n{body}\n{}{}\n",
            self.word("program"),
            self.variables(&globals),
            self.word("main"),
            self.any(&["", "()"]),
            self.word("end"),
            self.any(&["", ";", "."]),
        )
    }

    fn type_name(&mut self, ty: Type) -> &'static str {
        self.word(match ty {
            Type::Int => "int",
            Type::Float => "float",
            Type::Bool => "bool",
            Type::String => "string",
            Type::Char => unreachable!("{UNKNOWN}"),
        })
    }

    /// Sections of a few lines each. Neighbours of one type share a line.
    fn variables(&mut self, variables: &[Variable]) -> String {
        let groups: Vec<_> = variables.chunk_by(|a, b| a.ty == b.ty).collect();
        lines(&groups.chunks(self.rng.usize(1..6)).collect::<Vec<_>>(), |section| {
            let list = lines(section, |group| {
                let names = commas(group, |variable| variable.name.clone());
                format!("{names} : {};", self.type_name(group[0].ty))
            });
            let list = if self.rng.u32(..4) == 0 { braces(&list) } else { list };
            format!("{} {}", self.any(&["var", "vars", "var:"]), list.trim_end())
        })
    }

    fn function(&mut self, function: &Function) -> String {
        let variables = self.variables(&function.locals);
        let statements = self.statements(&function.body);
        let block = braces(&statements);
        let body = match self.rng.u32(..5) {
            0 => format!("[\n{variables}{block}\n]"),
            1 => braces(&(variables + &block)),
            2 => braces(&(variables + &statements)),
            3 => format!("[\n{variables}] {block}"),
            _ => format!("{}\n{variables}{block}", self.any(&["", ":"])),
        };
        let result = match function.result {
            Some(ty) => self.type_name(ty),
            None => self.word("void"),
        };
        let parameters =
            commas(&function.parameters, |p| format!("{} : {}", p.name, self.type_name(p.ty)));
        format!("{result} {}({parameters}) {body}{}\n", function.name, self.any(&["", ";"]))
    }

    fn statements(&mut self, body: &[Stmt]) -> String {
        lines(body, |statement| self.statement(statement))
    }

    fn block(&mut self, body: &[Stmt]) -> String {
        let statements = self.statements(body);
        braces(&if self.rng.u32(..10) == 0 { format!("[\n{statements}]") } else { statements })
    }

    fn statement(&mut self, statement: &Stmt) -> String {
        match statement {
            Stmt::Assign(target, value) => format!("{} = {};", target.name, expr(value)),
            Stmt::Call(made) => format!("{};", call(made)),
            Stmt::Print(_, value) => {
                format!("{}({}{});", self.word("print"), self.any(&["", "", "'is', "]), expr(value))
            }
            Stmt::Return(Some(value)) => format!("{} {};", self.word("return"), expr(value)),
            Stmt::Return(None) => format!("{};", self.word("return")),
            Stmt::If(test, then, otherwise) => {
                let fillers = self.optional("do") + &self.optional("entonces");
                let mut text =
                    format!("{} ({}) {fillers}{}", self.word("if"), expr(test), self.block(then));
                if !otherwise.is_empty() {
                    text += &format!(
                        " {} {}{}",
                        self.word("else"),
                        self.optional("do"),
                        self.block(otherwise)
                    );
                }
                text + self.any(&["", ";"])
            }
            Stmt::While(test, body) => {
                let head =
                    format!("{} ({}) {}", self.word("while"), expr(test), self.optional("do"));
                head + &self.block(body) + self.any(&["", ";"])
            }
            Stmt::DoWhile(body, test) => {
                let [first, last] = if self.rng.bool() { ["do", "while"] } else { ["while", "do"] };
                format!(
                    "{} {} {} ({});",
                    self.word(first),
                    self.block(body),
                    self.word(last),
                    expr(test)
                )
            }
            Stmt::Read(..) | Stmt::Count { .. } | Stmt::Block(..) => unreachable!("{UNKNOWN}"),
        }
    }
}

fn call(call: &Call) -> String {
    format!("{}({})", call.name, commas(&call.arguments, expr))
}

fn expr(value: &Expr) -> String {
    match value {
        Expr::Int(n) => n.to_string(),
        Expr::Float(text) => text.to_string(),
        Expr::Bool(truth) => truth.to_string(),
        Expr::String(text) => format!("\"{text}\""),
        Expr::Place(place) => place.name.clone(),
        Expr::Call(made) => call(made),
        Expr::Negate(operand) => format!("(- {})", expr(operand)),
        Expr::Binary(left, op, right) => binary(&expr(left), symbol(*op), &expr(right)),
        Expr::Char(_) | Expr::Read(_) | Expr::Not(_) => unreachable!("{UNKNOWN}"),
    }
}
