//! Flecha programs as trees, their text, and what the handout says that they do.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

pub type Name = &'static str;

pub enum Expr {
    Variable(Name),
    Constructor(Name),
    Number(i64),
    Char(u8),
    String(&'static str),
    Lambda(Name, Box<Expr>),
    Apply(Box<Expr>, Box<Expr>),
    /// Binding `_`, it is written with `;`.
    Let(Name, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Case(Box<Expr>, Vec<(Name, Vec<Name>, Expr)>),
    Prefix(char, Box<Expr>),
    Infix(Box<Expr>, &'static str, Box<Expr>),
}

/// An expression with parentheses around it.
struct Atom<'a>(&'a Expr);

impl fmt::Display for Atom<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "({})", self.0)
    }
}

/// Runs of applications, of one operator and of `;` get no parentheses, since they compile as lists.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        use Expr::*;
        match self {
            Variable(name) | Constructor(name) => write!(f, "{name}"),
            Number(n) => write!(f, "{n}"),
            Char(code) => write!(f, "'{}'", *code as char),
            String(text) => write!(f, "\"{text}\""),
            Lambda(name, body) => write!(f, "\\ {name} -> {}", Atom(body)),
            Apply(a, b) if matches!(**a, Apply(..)) => write!(f, "{a} {}", Atom(b)),
            Apply(a, b) => write!(f, "{} {}", Atom(a), Atom(b)),
            Let("_", a, b) => write!(f, "{};\n {b}", Atom(a)),
            Let(name, a, b) => write!(f, "let {name} = {} in\n {}", Atom(a), Atom(b)),
            If(c, a, b) => {
                write!(f, "if {}\n then {}\n ", Atom(c), Atom(a))?;
                if matches!(**b, If(..)) {
                    write!(f, "el{b}")
                } else {
                    write!(f, "else {}", Atom(b))
                }
            }
            Case(subject, branches) => {
                write!(f, "case {}", Atom(subject))?;
                branches.iter().try_for_each(|(constructor, fields, body)| {
                    write!(f, "\n | {constructor} {} -> {}", fields.join(" "), Atom(body))
                })
            }
            Prefix(op, a) => write!(f, "{op}{}", Atom(a)),
            Infix(a, op, b) if matches!(**a, Infix(_, inner, _) if inner == *op) => {
                write!(f, "{a} {op} {}", Atom(b))
            }
            Infix(a, op, b) => write!(f, "{} {op} {}", Atom(a), Atom(b)),
        }
    }
}

type Scope<'a> = Vec<(Name, Value<'a>)>;

#[derive(Clone)]
enum Value<'a> {
    Int(i64),
    Char(u8),
    Closure(Name, &'a Expr, Rc<Scope<'a>>),
    Print(Name),
    Structure(Name, Rc<Vec<Value<'a>>>),
}

/// Why a program did not reach its end.
#[derive(PartialEq)]
pub enum Halt {
    /// A run-time error, whose message has these words.
    Error(&'static str),
    TooLong,
}

/// What the `defs` print, and how they end.
pub fn meaning(defs: &[(Name, Expr)]) -> (Vec<u8>, Result<(), Halt>) {
    let mut run = Run { globals: HashMap::new(), output: Vec::new(), fuel: 20_000 };
    for name in ["unsafePrintInt", "unsafePrintChar"] {
        run.globals.insert(name, Value::Print(name));
    }
    let end = defs.iter().try_for_each(|(name, expr)| {
        let value = run.evaluate(expr, &Vec::new())?;
        run.globals.insert(name, value);
        Ok(())
    });
    (run.output, end)
}

struct Run<'a> {
    globals: HashMap<Name, Value<'a>>,
    output: Vec<u8>,
    fuel: u32,
}

impl<'a> Run<'a> {
    fn evaluate(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Result<Value<'a>, Halt> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Halt::TooLong)?;
        Ok(match expr {
            Expr::Variable(name) => {
                let local = scope.iter().rev().find(|(n, _)| n == name).map(|(_, value)| value);
                local.or(self.globals.get(name)).ok_or(Halt::Error("before its `def`"))?.clone()
            }
            Expr::Constructor(name) => structure(name, Vec::new()),
            Expr::Number(n) => Value::Int(*n),
            Expr::Char(code) => Value::Char(*code),
            Expr::String(text) => text.bytes().rfold(structure("Nil", Vec::new()), |rest, code| {
                structure("Cons", vec![Value::Char(code), rest])
            }),
            Expr::Lambda(name, body) => Value::Closure(name, body, Rc::new(scope.clone())),
            Expr::Apply(a, b) => {
                let (function, argument) = (self.evaluate(a, scope)?, self.evaluate(b, scope)?);
                self.apply(function, argument)?
            }
            Expr::Let(name, a, b) => {
                let value = self.evaluate(a, scope)?;
                self.evaluate(b, &[&scope[..], &[(*name, value)]].concat())?
            }
            Expr::If(c, a, b) => {
                let chosen = if truth(self.evaluate(c, scope)?)? { a } else { b };
                self.evaluate(chosen, scope)?
            }
            Expr::Case(subject, branches) => {
                let (name, fields) = match self.evaluate(subject, scope)? {
                    Value::Int(_) => ("Int", Rc::default()),
                    Value::Char(_) => ("Char", Rc::default()),
                    Value::Closure(..) | Value::Print(_) => ("Closure", Rc::default()),
                    Value::Structure(name, fields) => (name, fields),
                };
                let branch = branches.iter().find(|b| b.0 == name && b.1.len() == fields.len());
                let (_, names, body) = branch.ok_or(Halt::Error("no branch matches"))?;
                let mut inner = scope.clone();
                inner.extend(names.iter().copied().zip(fields.iter().cloned()).rev());
                self.evaluate(body, &inner)?
            }
            Expr::Prefix('!', a) => boolean(!truth(self.evaluate(a, scope)?)?),
            Expr::Prefix(_, a) => Value::Int(number(&self.evaluate(a, scope)?)?.wrapping_neg()),
            Expr::Infix(a, op @ ("&&" | "||"), b) => match truth(self.evaluate(a, scope)?)? {
                left if left == (*op == "||") => boolean(left),
                _ => self.evaluate(b, scope)?,
            },
            Expr::Infix(a, op, b) => {
                let (a, b) = (self.evaluate(a, scope)?, self.evaluate(b, scope)?);
                operate(number(&a)?, op, number(&b)?)?
            }
        })
    }

    fn apply(&mut self, function: Value<'a>, argument: Value<'a>) -> Result<Value<'a>, Halt> {
        match function {
            Value::Closure(name, body, scope) => {
                self.evaluate(body, &[&scope[..], &[(name, argument)]].concat())
            }
            Value::Structure(name, old) => Ok(structure(name, [&old[..], &[argument]].concat())),
            Value::Print(name) => {
                match number(&argument)? {
                    n if name == "unsafePrintInt" => self.output.extend(n.to_string().bytes()),
                    n => self.output.push(n as u8),
                }
                Ok(argument)
            }
            Value::Int(_) | Value::Char(_) => Err(Halt::Error("is not a function")),
        }
    }
}

fn operate<'a>(a: i64, op: &str, b: i64) -> Result<Value<'a>, Halt> {
    Ok(match op {
        "/" | "%" if b == 0 => return Err(Halt::Error("zero")),
        "+" => Value::Int(a.wrapping_add(b)),
        "-" => Value::Int(a.wrapping_sub(b)),
        "*" => Value::Int(a.wrapping_mul(b)),
        "/" => Value::Int(a.wrapping_div(b)),
        "%" => Value::Int(a.wrapping_rem(b)),
        "==" => boolean(a == b),
        "!=" => boolean(a != b),
        "<" => boolean(a < b),
        "<=" => boolean(a <= b),
        ">" => boolean(a > b),
        _ => boolean(a >= b),
    })
}

fn structure<'a>(name: Name, fields: Vec<Value<'a>>) -> Value<'a> {
    Value::Structure(name, Rc::new(fields))
}

fn boolean<'a>(truth: bool) -> Value<'a> {
    structure(if truth { "True" } else { "False" }, Vec::new())
}

fn truth(value: Value) -> Result<bool, Halt> {
    match value {
        Value::Structure(name @ ("True" | "False"), fields) if fields.is_empty() => {
            Ok(name == "True")
        }
        _ => Err(Halt::Error("must be `True` or `False`")),
    }
}

fn number(value: &Value) -> Result<i64, Halt> {
    match *value {
        Value::Int(n) => Ok(n),
        Value::Char(code) => Ok(code.into()),
        _ => Err(Halt::Error("an integer or a character")),
    }
}
