//! TDS in the course's style: wrapped in `program`, bare, and strictly as in 2026.

use quadrille::Lang;

use super::printer::{binary, braces, commas, lines, symbol};
use super::tree::*;
use super::{Features, Language};

const FEATURES: Features = Features {
    types: &[Type::Int, Type::Bool],
    globals: true,
    loops: true,
    block_scopes: true,
    remainder: true,
    truth_constants: true,
    not: true,
    connectives: true,
    short_circuit: true,
    input: true,
    read_is_a_value: true,
    bare_return: true,
    missing_return: true,
    ..Features::NONE
};

const WITH_FLOATS: Features = Features {
    types: &[Type::Int, Type::Float, Type::Float, Type::Bool],
    conversions: &[(Type::Int, Type::Float), (Type::Float, Type::Int)],
    missing_return: false,
    ..FEATURES
};

pub const WRAPPED: Language = Language {
    lang: Lang::Tds,
    features: FEATURES,
    print: |program, _| Form::Wrapped.program(program),
};

pub const BARE: Language = Language {
    lang: Lang::Tds,
    features: WITH_FLOATS,
    print: |program, _| Form::Bare.program(program),
};

pub const STRICT_2026: Language = Language {
    lang: Lang::Tds26,
    features: WITH_FLOATS,
    print: |program, _| Form::Strict2026.program(program),
};

const UNKNOWN: &str = "not among TDS's features";

const WRAPPED_EXTERNS: &str = "\
integer get_int() extern;
bool get_bool() extern;
void print_int(integer n) extern;
void print_bool(bool b) extern;
";

const BARE_EXTERNS: &str = "\
extern int get_int();
extern boolean get_bool();
extern void print_int(int n);
extern void print_bool(boolean b);
extern void printFloat(float x);
";

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Wrapped,
    Bare,
    /// Bare, and without `<=`, `>=` and `!=`.
    Strict2026,
}

impl Form {
    fn program(self, Program { items, main }: &Program) -> String {
        let (mut globals, mut functions) = (Vec::new(), String::new());
        for item in items {
            match item {
                Item::Variable(global) => globals.push(global.clone()),
                Item::Function(defined) => functions += &self.function(defined),
                Item::Class(_) | Item::Object(_) => unreachable!("{UNKNOWN}"),
            }
        }
        let (globals, functions) = (self.variables(&globals), functions + &self.function(main));
        match self {
            Form::Wrapped => {
                format!("program {}\n", braces(&format!("{globals}{WRAPPED_EXTERNS}{functions}")))
            }
            _ => format!("{BARE_EXTERNS}{globals}{functions}"),
        }
    }

    fn type_name(self, ty: Type) -> &'static str {
        match (ty, self) {
            (Type::Int, Form::Wrapped) => "integer",
            (Type::Bool, Form::Wrapped) => "bool",
            (Type::Int, _) => "int",
            (Type::Bool, _) => "boolean",
            (Type::Float, _) => "float",
            (Type::Char | Type::String, _) => unreachable!("{UNKNOWN}"),
        }
    }

    /// Neighbours of one type share a declaration.
    fn variables(self, variables: &[Variable]) -> String {
        lines(&variables.chunk_by(|a, b| a.ty == b.ty).collect::<Vec<_>>(), |group| {
            format!("{} {};", self.type_name(group[0].ty), commas(group, |v| v.name.clone()))
        })
    }

    fn function(
        self,
        Function { name, parameters, result, locals, body, .. }: &Function,
    ) -> String {
        let result = result.map_or("void", |ty| self.type_name(ty));
        let parameters = commas(parameters, |p| format!("{} {}", self.type_name(p.ty), p.name));
        format!("{result} {name}({parameters}) {}\n", self.block(locals, body))
    }

    fn block(self, variables: &[Variable], body: &[Stmt]) -> String {
        braces(&(self.variables(variables) + &lines(body, |statement| self.statement(statement))))
    }

    fn statement(self, statement: &Stmt) -> String {
        match statement {
            Stmt::Assign(target, value) => format!("{} = {};", target.name, self.expr(value)),
            Stmt::Call(made) => format!("{};", self.call(made)),
            Stmt::Read(ty, target) => format!("{} = {};", target.name, read(*ty)),
            Stmt::Print(Type::Float, value) => format!("printFloat({});", self.expr(value)),
            Stmt::Print(Type::Bool, value) => format!("print_bool({});", self.expr(value)),
            Stmt::Print(_, value) => format!("print_int({});", self.expr(value)),
            Stmt::Return(Some(value)) => format!("return {};", self.expr(value)),
            Stmt::Return(None) => "return;".to_owned(),
            Stmt::If(test, then, otherwise) => {
                let word = if self == Form::Wrapped { "then " } else { "" };
                let mut text = format!("if ({}) {word}{}", self.expr(test), self.block(&[], then));
                if !otherwise.is_empty() {
                    text += &format!(" else {}", self.block(&[], otherwise));
                }
                text
            }
            Stmt::While(test, body) => {
                format!("while {} {}", self.expr(test), self.block(&[], body))
            }
            Stmt::Block(variables, body) => self.block(variables, body),
            Stmt::Count { .. } | Stmt::DoWhile(..) => unreachable!("{UNKNOWN}"),
        }
    }

    fn call(self, call: &Call) -> String {
        format!("{}({})", call.name, commas(&call.arguments, |argument| self.expr(argument)))
    }

    fn expr(self, value: &Expr) -> String {
        match value {
            Expr::Int(n) => n.to_string(),
            Expr::Float(text) => without_exponent(text),
            Expr::Bool(truth) => truth.to_string(),
            Expr::Read(ty) => read(*ty).to_owned(),
            Expr::Place(place) => place.name.clone(),
            Expr::Call(made) => self.call(made),
            Expr::Negate(operand) => format!("(- {})", self.expr(operand)),
            Expr::Not(operand) => format!("(!{})", self.expr(operand)),
            Expr::Binary(left, op, right) => {
                let with = |op| binary(&self.expr(left), symbol(op), &self.expr(right));
                match (self, op) {
                    (Form::Strict2026, Op::AtMost) => format!("(!{})", with(Op::Greater)),
                    (Form::Strict2026, Op::AtLeast) => format!("(!{})", with(Op::Less)),
                    (Form::Strict2026, Op::Unequal) => format!("(!{})", with(Op::Equal)),
                    _ => with(*op),
                }
            }
            Expr::Char(_) | Expr::String(_) => unreachable!("{UNKNOWN}"),
        }
    }
}

fn read(ty: Type) -> &'static str {
    match ty {
        Type::Bool => "get_bool()",
        // No built-in reads a float.
        Type::Float => "(get_int() / 4.0)",
        _ => "get_int()",
    }
}

fn without_exponent(float: &str) -> String {
    let digits = float.parse::<f32>().unwrap().to_string();
    if digits.contains('.') { digits } else { digits + ".0" }
}
