//! What the languages' texts have in common, and how a spelling is chosen.

use std::collections::HashMap;

use fastrand::Rng;

use super::Language;
use super::examples::Examples;
use super::features::{Construct, Features};
use super::tree::*;

/// One way to write something: its text, and the pattern of [`Examples`] that shows it in use.
pub type Way<'a, T = &'static str> = (T, &'a str);

pub struct Printer<'a> {
    language: &'static Language,
    pub features: &'a Features,
    /// What to follow where there are several ways to write a thing. None takes them at random.
    examples: Option<&'a Examples>,
    /// Whether the text is for a person to read.
    pub is_fair: bool,
    rng: Rng,
    /// The random choices that hold for the whole text.
    settled: HashMap<&'static str, bool>,
}

impl<'a> Printer<'a> {
    pub fn new(
        language: &'static Language,
        features: &'a Features,
        examples: Option<&'a Examples>,
        rng: Rng,
    ) -> Printer<'a> {
        Printer { language, features, examples, is_fair: false, rng, settled: HashMap::new() }
    }

    pub fn fair(
        language: &'static Language,
        features: &'a Features,
        examples: &'a Examples,
    ) -> Printer<'a> {
        let printer = Printer::new(language, features, Some(examples), Rng::with_seed(0));
        Printer { is_fair: true, ..printer }
    }

    /// Whether the examples show `pattern`.
    pub fn shows(&mut self, pattern: &str) -> bool {
        self.examples.map_or_else(|| self.rng.bool(), |examples| examples.show(pattern))
    }

    /// The same, for a choice that must be alike throughout a text.
    pub fn always_shows(&mut self, pattern: &'static str) -> bool {
        let shows = self.shows(pattern);
        *self.settled.entry(pattern).or_insert(shows)
    }

    /// `text` if the examples show `pattern`, and otherwise nothing.
    pub fn optional(&mut self, text: &str, pattern: &str) -> String {
        if self.shows(pattern) { text.to_owned() } else { String::new() }
    }

    /// The first of `ways` that the examples show, or else the last.
    pub fn any<T: Copy>(&mut self, ways: &[Way<T>]) -> T {
        let index = match self.examples {
            Some(examples) => ways.iter().position(|way| examples.show(way.1)),
            None => Some(self.rng.usize(..ways.len())),
        };
        ways[index.unwrap_or(ways.len() - 1)].0
    }

    /// Whether to use a form that fair programs never need, one time in `odds`.
    pub fn rarely(&mut self, odds: u32) -> bool {
        !self.is_fair && self.rng.u32(..odds) == 0
    }

    pub fn program(&mut self, program: &Program) -> String {
        (self.language.syntax.program)(self, program)
    }

    pub fn statements(&mut self, body: &[Stmt]) -> String {
        lines(body, |statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Stmt) -> String {
        match statement {
            Stmt::Unterminated(whole) => self.statement(whole).trim_end_matches(';').to_owned(),
            Stmt::Assign(place, value) => format!("{} = {};", self.place(place), self.expr(value)),
            Stmt::Call(call) => format!("{};", self.call(call)),
            _ => (self.language.syntax.statement)(self, statement),
        }
    }

    pub fn block(&mut self, body: &[Stmt]) -> String {
        let inside = self.statements(body);
        self.braces(&inside)
    }

    /// For a person, a short statement or two stay on the line of their braces.
    pub fn braces(&self, inside: &str) -> String {
        let lines: Vec<_> = inside.lines().map(str::trim).collect();
        if self.is_fair
            && matches!(lines.len(), 1 | 2)
            && inside.len() <= 40
            && !inside.contains('{')
        {
            return format!("{{ {} }}", lines.join(" "));
        }
        format!("{{\n{}}}", indented(inside))
    }

    /// Neighbours that may share a declaration.
    pub fn name_lists<'v>(&self, variables: &'v [Variable]) -> Vec<&'v [Variable]> {
        let may = self.features.has(Construct::NameLists);
        variables.chunk_by(|a, b| may && a.ty == b.ty && a.initialiser.is_none()).collect()
    }

    /// The name of `variable`, with its initialiser if it has one.
    pub fn declarator(&mut self, variable: &Variable) -> String {
        match &variable.initialiser {
            Some(value) => format!("{} = {}", variable.name, self.expr(value)),
            None => variable.name.clone(),
        }
    }

    pub fn place(&mut self, Place { object, name, indices }: &Place) -> String {
        let object = object.as_ref().map_or(String::new(), |object| format!("{object}."));
        format!("{object}{name}{}", brackets(indices, |index| self.expr(index)))
    }

    fn call(&mut self, Call { receiver, name, arguments }: &Call) -> String {
        let receiver = receiver.as_ref().map_or(String::new(), |object| format!("{object}->"));
        format!("{receiver}{name}({})", commas(arguments, |argument| self.expr(argument)))
    }

    /// It has only the parentheses that it needs, so that precedence and grouping are put to the test.
    pub fn expr(&mut self, value: &Expr) -> String {
        if let Some(text) = (self.language.syntax.leaf)(self, value) {
            return text;
        }
        match value {
            Expr::Int(n) => n.to_string(),
            Expr::Float(text) | Expr::Broken(text) => text.to_string(),
            Expr::Char(letter) => format!("'{letter}'"),
            Expr::Bool(truth) => truth.to_string(),
            Expr::String(text) => format!("\"{text}\""),
            Expr::Place(place) => self.place(place),
            Expr::Call(call) => self.call(call),
            Expr::Negate(operand) => format!("-{}", self.operand(operand, Level::Atom)),
            Expr::Not(operand) => format!("!{}", self.operand(operand, Level::Atom)),
            Expr::Binary(left, op, right) => {
                let (level, tighter) = levels(*op);
                // Comparisons chain in some languages only.
                let left = self.operand(left, if op.is_comparison() { tighter } else { level });
                let right = self.operand(right, tighter);
                // On two lines, the line of a failure tells more than its statement.
                let is_long = !self.is_fair && left.len() + right.len() > 50;
                let gap = if is_long { "\n    " } else { " " };
                format!("{left}{gap}{} {right}", (self.language.syntax.symbol)(*op))
            }
            Expr::Read(_) => unreachable!("a language that has it spells it"),
        }
    }

    /// Where there are no parentheses the text means something else, and is judged as that.
    fn operand(&mut self, operand: &Expr, needed: Level) -> String {
        let text = self.expr(operand);
        let level = match operand {
            Expr::Binary(_, op, _) => levels(*op).0,
            _ if text.starts_with(['-', '!']) => Level::Prefix,
            _ => Level::Atom,
        };
        let encloses = level < needed && self.features.has(Construct::Parentheses);
        if encloses { format!("({text})") } else { text }
    }
}

/// The levels of precedence, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// The level of `op`, and the next one.
fn levels(op: Op) -> (Level, Level) {
    match op {
        Op::Or => (Level::Or, Level::And),
        Op::And => (Level::And, Level::Comparison),
        Op::Add | Op::Sub => (Level::Sum, Level::Product),
        Op::Mul | Op::Div | Op::Rem => (Level::Product, Level::Prefix),
        _ => (Level::Comparison, Level::Sum),
    }
}

/// An operator as C spells it.
pub fn c_symbol(op: Op) -> &'static str {
    match op {
        Op::Ne => "!=",
        Op::And => "&&",
        Op::Or => "||",
        _ => op.symbol(),
    }
}

pub fn commas<T>(items: &[T], print: impl FnMut(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(", ")
}

/// `[a, b]`, or nothing for no items.
pub fn brackets<T>(items: &[T], print: impl FnMut(&T) -> String) -> String {
    if items.is_empty() { String::new() } else { format!("[{}]", commas(items, print)) }
}

pub fn lines<T>(items: &[T], mut print: impl FnMut(&T) -> String) -> String {
    items.iter().map(|item| print(item) + "\n").collect()
}

pub fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}

/// `keyword`, with `declarations` in a column beside it.
pub fn section(keyword: &str, declarations: &str) -> String {
    let next_line = format!("\n {}", " ".repeat(keyword.len()));
    format!("{keyword} {}\n", declarations.trim_end().replace('\n', &next_line))
}

/// The globals and the functions of a program that has no classes.
pub fn globals_and_functions(program: &Program) -> (Vec<Variable>, Vec<&Function>) {
    let (mut globals, mut functions) = (Vec::new(), Vec::new());
    for item in &program.items {
        match item {
            Item::Variable(global) => globals.push(global.clone()),
            Item::Function(function) => functions.push(function),
            Item::Class(_) | Item::Object(_) => unreachable!("only FerLu has classes"),
        }
    }
    (globals, functions)
}
