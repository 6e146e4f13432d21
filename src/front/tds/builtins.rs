//! The built-in externs. Each is written here as typed tree, so the machine and the back end need
//! to know nothing about them.

use std::collections::HashSet;

use quadrille_vm::{BinaryOp, Dialect, Format, Span, Type, Value};

use super::edition::Edition;
use super::{Tok, lex};
use crate::front::check::{Checker, Space};
use crate::front::kit::quote;
use crate::front::syntax::{self, Item, Name};
use crate::tree::*;

struct Builtin {
    name: &'static str,
    /// As usually declared. Only their number must match a program's declaration.
    parameters: &'static [(Type, &'static str)],
    /// As usually declared. Only having one or not must match.
    result: Option<Type>,
    /// Whether it may also be declared with an int result, which is then 0.
    may_give_zero: bool,
    write: fn(&mut Writer<'_>),
}

const fn builtin(
    name: &'static str,
    parameters: &'static [(Type, &'static str)],
    result: Option<Type>,
    write: fn(&mut Writer<'_>),
) -> Builtin {
    Builtin { name, parameters, result, may_give_zero: false, write }
}

/// A built-in that prints one int or bool.
const fn printer(
    name: &'static str,
    parameters: &'static [(Type, &'static str)],
    write: fn(&mut Writer<'_>),
) -> Builtin {
    Builtin { name, parameters, result: None, may_give_zero: true, write }
}

const INT: &[(Type, &str)] = &[(Type::Int, "n")];
const BOOL: &[(Type, &str)] = &[(Type::Bool, "b")];
const FLOAT: &[(Type, &str)] = &[(Type::Float, "x")];
const PAIR: &[(Type, &str)] = &[(Type::Int, "obtained"), (Type::Int, "expected")];

const BUILTINS: &[Builtin] = &[
    printer("print", INT, |w| w.print()),
    printer("print_int", INT, |w| w.print()),
    printer("printInt", INT, |w| w.print()),
    printer("printInteger", INT, |w| w.print()),
    printer("print_bool", BOOL, |w| w.print_as(Type::Bool, Format::Truth)),
    printer("printBool", BOOL, |w| w.print_as(Type::Bool, Format::Truth)),
    printer("printBoolean", BOOL, |w| w.print_as(Type::Bool, Format::Truth)),
    builtin("printFloat", FLOAT, None, |w| w.print_as(Type::Float, Format::Line)),
    builtin("newline", &[], None, |w| w.text("", true)),
    builtin("printGuiones", &[], None, |w| w.text(&"-".repeat(58), true)),
    printer("printFactorial", INT, |w| w.caption("Factorial(")),
    printer("printFibonacci", INT, |w| w.caption("Fibonacci(")),
    builtin("get_int", &[], Some(Type::Int), |w| w.get(Type::Int)),
    builtin("getInt", &[], Some(Type::Int), |w| w.get(Type::Int)),
    builtin("get_bool", &[], Some(Type::Bool), |w| w.get(Type::Bool)),
    builtin("assertTrue", BOOL, None, |w| w.assert_truth(true)),
    builtin("assertFalse", BOOL, None, |w| w.assert_truth(false)),
    builtin("assertEquals", PAIR, None, |w| w.assert_equal()),
    builtin("assert_equals", PAIR, Some(Type::Int), |w| w.compare_and_report()),
];

/// The names of the built-in externs.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    BUILTINS.iter().map(|builtin| builtin.name)
}

fn find(name: &str) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|builtin| builtin.name == name)
}

impl Builtin {
    fn takes_float(&self) -> bool {
        self.parameters == FLOAT
    }

    /// Whether the extern `row`, which has its name, is declared in a way that it can serve.
    fn binds(&self, row: &FuncSymbol, symbols: &Symbols) -> bool {
        let is_float = |&id: &VarId| symbols[id].ty == VarType::Scalar(Type::Float);
        let has_float = row.result == Some(Type::Float) || row.parameters.iter().any(is_float);
        let result_fits = self.result.is_some() == row.result.is_some()
            || (self.may_give_zero && row.result == Some(Type::Int));
        self.parameters.len() == row.parameters.len()
            && result_fits
            && (self.takes_float() || !has_float)
    }

    fn header(&self, dialect: &Dialect) -> String {
        let parameter = |&(ty, name): &(Type, &str)| format!("{} {name}", dialect.type_name(ty));
        let parameters: Vec<_> = self.parameters.iter().map(parameter).collect();
        let result = self.result.map_or("void", |ty| dialect.type_name(ty));
        format!("{result} {}({})", self.name, parameters.join(", "))
    }
}

/// How to declare `name` in a bare file, if it is a built-in.
pub fn hint_extern_first(name: &str, dialect: &Dialect) -> Option<String> {
    let header = find(name)?.header(dialect);
    Some(format!("it is built in, but must be declared: `extern {header};`"))
}

/// The same for the other forms, which have no floats.
pub fn hint_extern_last(name: &str, dialect: &Dialect) -> Option<String> {
    let header = find(name).filter(|builtin| !builtin.takes_float())?.header(dialect);
    Some(format!("it is built in, but must be declared: `{header} extern;`"))
}

/// Declarations for the built-ins that an entry calls, and that neither it nor an earlier one declares.
pub fn undeclared(
    checker: &Checker<'_>,
    entry: &syntax::Program,
    text: &str,
    edition: &Edition,
) -> Vec<syntax::Function> {
    let mut declared = HashSet::new();
    for item in &entry.items {
        if let Item::Function(syntax::Function { name, .. })
        | Item::Variable(syntax::Variable { name, .. }) = item
        {
            declared.insert(name.text.as_str());
        }
    }
    let mut functions = Vec::new();
    for pair in lex(entry.start.file, text, edition).tokens.windows(2) {
        let span = pair[0].span;
        if pair[1].kind == Tok::LeftParen
            && let Some(builtin) = find(&text[span.range()])
            && (edition.floats || !builtin.takes_float())
            && checker.names.scopes.get(Space::Values, builtin.name).is_none()
            && declared.insert(builtin.name)
        {
            let name = |text: &str| Name { text: text.to_owned(), span };
            let parameter = |&(ty, text)| syntax::Variable::scalar(ty, name(text), span);
            functions.push(syntax::Function {
                result: builtin.result,
                name: name(builtin.name),
                parameters: builtin.parameters.iter().map(parameter).collect(),
                body: None,
                span,
            });
        }
    }
    functions
}

/// The body of the extern `function`, declared at `span`: a built-in's, or a run-time error.
pub fn stand_in(symbols: &mut Symbols, function: FuncId, span: Span) -> Vec<Stmt> {
    let row = &symbols[function];
    let has_result = row.result.is_some();
    let Some(builtin) = find(&row.name).filter(|builtin| builtin.binds(row, symbols)) else {
        let message = format!(
            "the extern function {} is not available; `quadrille build` can link a C file that \
             defines it",
            quote(&row.name)
        );
        return vec![Stmt { kind: StmtKind::Fail { message, values: Vec::new() }, span }];
    };
    let mut writer = Writer { symbols, function, span, body: Vec::new() };
    (builtin.write)(&mut writer);
    if has_result && builtin.may_give_zero {
        writer.give(writer.int(0));
    }
    writer.body
}

/// Writes one built-in's body, for whichever types the program declared it with.
struct Writer<'a> {
    symbols: &'a mut Symbols,
    function: FuncId,
    span: Span,
    body: Vec<Stmt>,
}

/// The built-ins.
impl Writer<'_> {
    fn print(&mut self) {
        self.write(self.parameter(0), Format::Line);
    }

    fn print_as(&mut self, ty: Type, format: Format) {
        let value = self.convert(self.parameter(0), ty);
        self.write(value, format);
    }

    fn caption(&mut self, opening: &str) {
        self.text(opening, false);
        self.write(self.parameter(0), Format::Bare);
        self.text(") = ", false);
    }

    fn get(&mut self, ty: Type) {
        let input = self.local("input", Type::Int);
        self.push(StmtKind::Read(self.place(input)));
        let value = self.convert(self.value(input), ty);
        self.give(value);
    }

    fn assert_truth(&mut self, wanted: bool) {
        let value = self.convert(self.parameter(0), Type::Bool);
        let fails =
            if wanted { self.expr(ExprKind::Not(Box::new(value)), Type::Bool) } else { value };
        let message = format!("assertion failed: the value is {}, not {wanted}", !wanted);
        self.when(fails, |w| w.push(StmtKind::Fail { message, values: Vec::new() }));
        self.text("PASSED", true);
    }

    fn assert_equal(&mut self) {
        let differ = self.parameters_differ();
        let message = "assertion failed: {} is not equal to {}".to_owned();
        let values = vec![self.parameter(0), self.parameter(1)];
        self.when(differ, |w| w.push(StmtKind::Fail { message, values }));
        self.text("PASSED", true);
    }

    fn compare_and_report(&mut self) {
        let differ = self.parameters_differ();
        self.when(differ, |w| {
            w.text("Test failed: obtained ", false);
            w.write(w.parameter(0), Format::Bare);
            w.text(" != expected ", false);
            w.write(w.parameter(1), Format::Line);
            w.give(w.int(1));
        });
        self.give(self.int(0));
    }
}

/// The pieces that they are made of.
impl Writer<'_> {
    fn push(&mut self, kind: StmtKind) {
        self.body.push(Stmt { kind, span: self.span });
    }

    fn text(&mut self, text: &str, line: bool) {
        self.push(StmtKind::WriteText { text: text.to_owned(), line });
    }

    fn write(&mut self, value: Expr, format: Format) {
        self.push(StmtKind::Write { value, format });
    }

    fn when(&mut self, condition: Expr, write: impl FnOnce(&mut Self)) {
        let start = self.body.len();
        write(self);
        let then = self.body.split_off(start);
        let arms = vec![Arm { head: self.span, condition, then, end: self.span }];
        self.push(StmtKind::If { arms, otherwise: None, end: self.span });
    }

    fn give(&mut self, value: Expr) {
        let value = self.convert(value, self.symbols[self.function].result.unwrap_or(Type::Int));
        self.push(StmtKind::Return(Some(value)));
    }

    /// `value` as a `wanted`: an int is true unless 0, and a bool is 1 or 0.
    fn convert(&mut self, value: Expr, wanted: Type) -> Expr {
        if value.ty == wanted {
            return value;
        }
        if wanted == Type::Bool {
            return self.differ(value, self.int(0));
        }
        let value = if wanted == Type::Float { self.convert(value, Type::Int) } else { value };
        let number = self.local("number", wanted);
        self.push(StmtKind::Assign { place: self.place(number), value });
        self.value(number)
    }

    fn parameters_differ(&mut self) -> Expr {
        let (left, right) = (self.parameter(0), self.parameter(1));
        let ty = if left.ty == right.ty { left.ty } else { Type::Int };
        let (left, right) = (self.convert(left, ty), self.convert(right, ty));
        self.differ(left, right)
    }

    fn differ(&self, left: Expr, right: Expr) -> Expr {
        let link =
            Link { op: BinaryOp::Ne, span: self.span, short_circuit: false, right, ty: Type::Bool };
        self.expr(ExprKind::Chain(Box::new(left), vec![link]), Type::Bool)
    }

    /// A new variable.
    fn local(&mut self, name: &str, ty: Type) -> VarId {
        let id = VarId(self.symbols.variables.len());
        self.symbols.variables.push(VarSymbol {
            name: name.to_owned(),
            ty: VarType::Scalar(ty),
            home: Home::Local(self.function),
            span: self.span,
            scope: Some(self.span),
            level: 1,
            by_reference: false,
            is_address_taken: false,
            notes: Vec::new(),
        });
        self.push(StmtKind::Declare(id));
        id
    }

    fn parameter(&self, index: usize) -> Expr {
        self.value(self.symbols[self.function].parameters[index])
    }

    fn value(&self, variable: VarId) -> Expr {
        let VarType::Scalar(ty) = self.symbols[variable].ty else {
            unreachable!("TDS has only scalars");
        };
        self.expr(ExprKind::Place(self.place(variable)), ty)
    }

    fn place(&self, variable: VarId) -> Place {
        Place { variable, attribute: None, indices: Vec::new(), span: self.span }
    }

    fn int(&self, number: i32) -> Expr {
        self.expr(ExprKind::Literal(Value::Int(number)), Type::Int)
    }

    fn expr(&self, kind: ExprKind, ty: Type) -> Expr {
        Expr::new(kind, ty, self.span)
    }
}
