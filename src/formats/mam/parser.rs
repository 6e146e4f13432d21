//! From tokens to [`Code`].

use quadrille_vm::{FileId, Span};
use rustc_hash::FxHashMap;

use super::lexer::Tok;
use super::opcode::{Field, Opcode};
use crate::codegen::mamarracho::{Code, Instruction, Label, Operand, Register};
use crate::formats::assembly;
use crate::front::{did_you_mean, quote};
use crate::text::Diagnostic;

/// How many errors get a search for the label that was meant, which looks at every label.
const MOST_SUGGESTIONS: usize = 20;

/// program = { NAME ":" | instruction }
pub fn parse(file: FileId, text: &str) -> Result<Code, Vec<Diagnostic>> {
    let mut parser = Parser::new(file, text);
    while !parser.is_done() {
        if parser.at_label() {
            parser.label();
        } else if parser.instruction().is_none() {
            parser.recover();
        }
    }
    parser.check_uses();
    parser.state.code.end =
        parser.state.code.items.last().map_or(parser.peek().span, |last| last.span);
    Ok(parser.finish()?.code)
}

type Parser<'s> = assembly::Parser<'s, Tok, State>;

#[derive(Default)]
struct State {
    code: Code,
    /// The opcode of the latest instruction, and where that starts.
    current: Option<(Opcode, Span)>,
    declared: FxHashMap<Label, Span>,
    uses: Vec<(Label, Span)>,
}

impl<'s> Parser<'s> {
    /// NAME ":"
    fn label(&mut self) {
        let (name, colon) = (self.advance(), self.advance());
        if name.end != colon.start {
            let error = Diagnostic::error(colon, "a label's `:` must touch its name");
            self.problems.report(error.help("take out the blank before it"));
        }
        let label = self.declare(name);
        self.state.code.push(label, name.to(colon));
        self.state.current = None;
    }

    fn declare(&mut self, span: Span) -> Instruction {
        let label = self.state.code.label(self.text_of(span));
        let first = *self.state.declared.entry(label).or_insert(span);
        if first != span {
            let message = format!("the label {} is declared twice", quote(self.text_of(span)));
            self.problems.report(Diagnostic::error(span, message).also(first, "first here"));
        }
        Instruction::Label(label)
    }

    /// instruction = OPCODE "(" operands ")" | OPCODE operands
    /// operands = [ operand { "," operand } ], as many as the opcode takes
    fn instruction(&mut self) -> Option<()> {
        let (opcode, start) = self.opcode()?;
        self.state.current = Some((opcode, start));
        let is_open = self.peek().kind == Tok::Open;
        if is_open {
            self.advance();
        }
        let mut operands = [start; 3];
        for (place, field) in opcode.fields().iter().enumerate() {
            let (kind, wanted) = match field {
                Field::Register => (Tok::Register, "a register"),
                Field::Label => (Tok::Word, "a label"),
                Field::Signed | Field::Unsigned => (Tok::Number, "a number"),
            };
            if place > 0 {
                let is_there = self.peek().kind == kind;
                self.expect(Tok::Comma, if is_there { "a `,`" } else { wanted })?;
            }
            operands[place] = self.expect(kind, wanted)?;
        }
        let instruction = self.build(opcode, operands)?;
        if is_open {
            self.expect(Tok::Close, "its `)`")?;
        }
        self.state.code.start_statement();
        self.state.code.push(instruction, self.since(start));
        Some(())
    }

    fn build(&mut self, opcode: Opcode, [a, b, c]: [Span; 3]) -> Option<Instruction> {
        use Instruction::*;
        Some(match opcode {
            Opcode::Label => self.declare(a),
            Opcode::MovReg => Move { to: self.register(a), from: self.source(b) },
            Opcode::MovInt => Move { to: self.register(a), from: self.signed(b)?.into() },
            Opcode::MovLabel => Move { to: self.register(a), from: self.used(b).into() },
            Opcode::Alloc => Alloc { to: self.register(a), slots: self.unsigned(b)? },
            Opcode::Load => {
                Load { to: self.register(a), cell: self.register(b), slot: self.unsigned(c)? }
            }
            Opcode::Store => {
                Store { cell: self.register(a), slot: self.unsigned(b)?, value: self.source(c) }
            }
            Opcode::Print => Print(self.source(a)),
            Opcode::PrintChar => PrintChar(self.source(a)),
            Opcode::Jump => Jump(self.used(a)),
            Opcode::JumpIf(op) => {
                JumpIf { op, a: self.source(a), b: self.source(b), target: self.used(c) }
            }
            Opcode::Arithmetic(op) => {
                Arithmetic { op, to: self.register(a), a: self.source(b), b: self.source(c) }
            }
            Opcode::Call => Call { callee: self.used(a).into(), tail: false },
            Opcode::Icall => Call { callee: self.source(a), tail: false },
            Opcode::Return => Return,
        })
    }

    fn opcode(&mut self) -> Option<(Opcode, Span)> {
        let (kind, starts_line) = (self.peek().kind, self.starts_line());
        let span = self.advance();
        let word = self.text_of(span);
        if let Some(opcode) = Opcode::named(word) {
            return Some((opcode, span));
        }
        let error = match (kind, self.state.current.filter(|_| !starts_line)) {
            (Tok::Error, _) => return None,
            (Tok::Word, _) => self.unknown_instruction(span, starts_line, Opcode::names()),
            (Tok::Comma | Tok::Register | Tok::Number, Some((opcode, _))) => too_many(opcode, span),
            _ => Diagnostic::error(span, format!("expected an instruction, found {}", quote(word))),
        };
        self.fail(error)
    }

    fn register(&mut self, span: Span) -> Register {
        self.state.code.register(self.text_of(span))
    }

    fn source(&mut self, span: Span) -> Operand {
        self.register(span).into()
    }

    fn used(&mut self, span: Span) -> Label {
        let label = self.state.code.label(self.text_of(span));
        self.state.uses.push((label, span));
        label
    }

    fn signed(&mut self, span: Span) -> Option<i64> {
        self.number(span, i64::MIN, i64::MAX)
    }

    fn unsigned(&mut self, span: Span) -> Option<u64> {
        self.number(span, 0, u64::MAX)
    }

    /// A number has just one spelling, which is the one that Rust prints.
    fn number<N: std::str::FromStr + ToString>(&mut self, span: Span, min: N, max: N) -> Option<N> {
        let text = self.text_of(span);
        let digits = text.trim_start_matches(['-', '+']);
        let range = || format!("here it goes from {} to {}", min.to_string(), max.to_string());
        let (fault, help) = match text.parse::<N>() {
            Ok(n) if n.to_string() == text => return Some(n),
            Ok(n) => ("is not how a number is written", format!("write `{}`", n.to_string())),
            _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => ("is out of range", range()),
            _ => ("is not a number", "a number is whole, and decimal".to_owned()),
        };
        self.fail(Diagnostic::error(span, format!("{} {fault}", quote(text))).help(help))
    }

    fn expect(&mut self, kind: Tok, wanted: &str) -> Option<Span> {
        let found = self.peek();
        if found.kind == kind && !self.at_label() && !self.at_opcode() {
            return Some(self.advance());
        }
        let (opcode, start) = self.state.current?;
        let is_cut_short = found.kind == Tok::Close || self.at_item();
        let error = if kind == Tok::Close && !is_cut_short && found.kind != Tok::Error {
            too_many(opcode, found.span)
        } else if is_cut_short {
            let so_far = self.since(start);
            Diagnostic::error(so_far, format!("`{}` is missing {wanted}", opcode.name()))
        } else if found.kind == Tok::Error {
            return None;
        } else {
            let text = quote(self.text_of(found.span));
            let message = format!("`{}` needs {wanted} here, not {text}", opcode.name());
            Diagnostic::error(found.span, message)
        };
        self.fail(error.help(form(opcode)))
    }

    /// Skips to where the next instruction or label seems to start.
    fn recover(&mut self) {
        while !self.at_item() {
            self.advance();
        }
        self.state.current = None;
    }

    fn check_uses(&mut self) {
        for &(label, span) in &self.state.uses {
            if !self.state.declared.contains_key(&label) && !self.problems.is_full() {
                let name = self.text_of(span);
                let known =
                    self.state.code.items.iter().filter_map(|item| match item.instruction {
                        Instruction::Label(label) => Some(self.state.code.label_name(label)),
                        _ => None,
                    });
                let message = format!("the label {} is not declared", quote(name));
                let suggests = self.problems.error_count() < MOST_SUGGESTIONS;
                let help = suggests.then(|| did_you_mean(name, known)).flatten();
                let error = Diagnostic::error(span, message);
                self.problems.report(error.maybe_help(help));
            }
        }
    }

    /// Only with its `(`, since an opcode alone may be a label.
    fn at_opcode(&self) -> bool {
        Opcode::named(self.text_of(self.peek().span)).is_some() && self.second() == "("
    }

    /// Whether an item seems to start here.
    fn at_item(&self) -> bool {
        let starts_line = matches!(self.peek().kind, Tok::Word | Tok::End) && self.starts_line();
        starts_line || self.at_label() || self.at_opcode()
    }
}

fn too_many(opcode: Opcode, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("too many operands for `{}`", opcode.name())).help(form(opcode))
}

/// A help line that shows how `opcode` is written.
fn form(opcode: Opcode) -> String {
    format!("it is written like `{}`", opcode.example())
}
