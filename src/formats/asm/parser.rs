//! From tokens to instructions.

use quadrille_vm::{FileId, Span};
use rustc_hash::FxHashMap;

use super::lexer::Tok;
use crate::codegen::stack_code::{Field, Instruction, Opcode, Register};
use crate::formats::assembly;
use crate::front::{Token, did_you_mean, quote};
use crate::text::Diagnostic;

/// A file's instructions. Each label that they use is defined, and only once.
#[derive(Default)]
pub struct Code<'s> {
    pub instructions: Vec<Instruction<'s>>,
    /// Each label, with how many instructions come before it, in the file's order.
    pub labels: Vec<(&'s str, usize)>,
}

/// file = { LABEL ":" | instruction }
pub fn parse(file: FileId, text: &str) -> Result<Code<'_>, Vec<Diagnostic>> {
    let mut parser = Parser::new(file, text);
    while !parser.is_done() {
        if parser.at_label() {
            parser.label();
        } else if parser.instruction().is_none() {
            parser.recover();
        }
    }
    parser.check_jumps();
    Ok(parser.finish()?.code)
}

type Parser<'s> = assembly::Parser<'s, Tok, State<'s>>;

#[derive(Default)]
struct State<'s> {
    code: Code<'s>,
    defined: FxHashMap<&'s str, Span>,
    /// Where a label is used.
    jumps: Vec<Span>,
}

impl<'s> Parser<'s> {
    /// LABEL ":"
    fn label(&mut self) {
        let (span, _colon) = (self.advance(), self.advance());
        let (name, quoted) = (self.text_of(span), quote(self.text_of(span)));
        if let Some(&first) = self.state.defined.get(name) {
            let error = Diagnostic::error(span, format!("the label {quoted} is defined twice"));
            return self.problems.report(error.also(first, "first here"));
        }
        if Opcode::named(name).is_some() {
            let message = format!("{quoted} is an instruction, so it cannot be a label");
            self.problems.report(Diagnostic::error(span, message).help("give it another name"));
        } else if name.starts_with('_') {
            let message = format!("the label {quoted} does not start with a letter");
            self.problems.report(Diagnostic::error(span, message));
        }
        self.state.defined.insert(name, span);
        self.state.code.labels.push((name, self.state.code.instructions.len()));
    }

    /// instruction = MNEMONIC { REGISTER | NUMBER | NUMBER "(" REGISTER ")" | LABEL }
    fn instruction(&mut self) -> Option<()> {
        let (opcode, span) = self.mnemonic()?;
        let mut it = Instruction::example(opcode, span);
        for field in opcode.fields() {
            match field {
                Field::D => it.d = self.register(&it)?,
                Field::A => it.a = self.register(&it)?,
                Field::B => it.b = self.register(&it)?,
                Field::N => it.n = self.number("a number", &it)?,
                Field::Address => {
                    it.n = self.number("an address with an offset", &it)?;
                    self.expect(Tok::Open, "`(` after the offset", &it)?;
                    it.b = self.register(&it)?;
                    self.expect(Tok::Close, "`)` after the register", &it)?;
                }
                Field::Label => it.label = self.jump(&it)?,
            }
        }
        it.span = self.since(span);
        self.state.code.instructions.push(it);
        Some(())
    }

    fn mnemonic(&mut self) -> Option<(Opcode, Span)> {
        let (kind, starts_line) = (self.peek().kind, self.starts_line());
        let span = self.advance();
        let (word, quoted) = (self.text_of(span), quote(self.text_of(span)));
        if let Some(opcode) = Opcode::named(word) {
            return Some((opcode, span));
        }
        let before =
            self.state.code.instructions.last().filter(|_| !starts_line).map(|last| last.opcode);
        let error = match (kind, before) {
            (Tok::Error, _) => return None,
            (Tok::Word, _) => self.unknown_instruction(span, starts_line, Opcode::mnemonics()),
            (_, Some(opcode)) => {
                let message = format!("{quoted} is one too many for `{}`", opcode.mnemonic());
                Diagnostic::error(span, message).help(form(opcode))
            }
            _ => Diagnostic::error(span, format!("expected an instruction, found {quoted}")),
        };
        self.fail(error)
    }

    fn register(&mut self, of: &Instruction) -> Option<Register> {
        let span = self.expect(Tok::Register, "a register", of)?;
        let name = self.text_of(span);
        Register::named(name).or_else(|| {
            let all = || "the registers are $t0 to $t9, $sp, $fp, $ra and $ret".to_owned();
            let help = did_you_mean(name, Register::NAMES.into_iter()).unwrap_or_else(all);
            self.fail(
                Diagnostic::error(span, format!("unknown register {}", quote(name))).help(help),
            )
        })
    }

    fn number(&mut self, wanted: &str, of: &Instruction) -> Option<i32> {
        let span = self.expect(Tok::Number, wanted, of)?;
        let text = self.text_of(span);
        text.parse().ok().or_else(|| {
            let is_decimal = text.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit());
            let fault = if is_decimal { "does not fit in 32 bits" } else { "is not a number" };
            let error = Diagnostic::error(span, format!("{} {fault}", quote(text)));
            self.fail(error.help("a number is decimal, from -2147483648 to 2147483647"))
        })
    }

    /// A label as an operand.
    fn jump(&mut self, of: &Instruction) -> Option<&'s str> {
        if self.at_label() || (self.at_mnemonic() && self.starts_line()) {
            return self.wrong_operand("a label", of);
        }
        let span = self.expect(Tok::Word, "a label", of)?;
        self.state.jumps.push(span);
        Some(self.text_of(span))
    }

    fn expect(&mut self, kind: Tok, wanted: &str, of: &Instruction) -> Option<Span> {
        if self.peek().kind == kind { Some(self.advance()) } else { self.wrong_operand(wanted, of) }
    }

    fn wrong_operand<T>(&mut self, wanted: &str, of: &Instruction) -> Option<T> {
        let (Token { kind, span }, mnemonic) = (self.peek(), of.opcode.mnemonic());
        let error = if self.starts_line() || self.at_label() || self.at_mnemonic() {
            let so_far = self.since(of.span);
            Diagnostic::error(so_far, format!("`{mnemonic}` is missing {wanted}"))
        } else {
            self.advance();
            let found = quote(self.text_of(span));
            let message = match kind {
                Tok::Error => return None,
                Tok::Comma => "operands are parted by blanks, not by commas".to_owned(),
                _ => format!("`{mnemonic}` needs {wanted} here, not {found}"),
            };
            Diagnostic::error(span, message)
        };
        self.fail(error.help(form(of.opcode)))
    }

    /// Skips to where the next instruction or label seems to start.
    fn recover(&mut self) {
        while !(self.starts_line() || self.at_label() || self.at_mnemonic()) {
            self.advance();
        }
    }

    fn check_jumps(&mut self) {
        for &span in &self.state.jumps {
            let name = self.text_of(span);
            if !self.state.defined.contains_key(name) && !self.problems.is_full() {
                let help = did_you_mean(name, self.state.code.labels.iter().map(|label| label.0));
                let error = Diagnostic::error(span, format!("undefined label {}", quote(name)));
                self.problems.report(error.maybe_help(help));
            }
        }
    }

    fn at_mnemonic(&self) -> bool {
        Opcode::named(self.text_of(self.peek().span)).is_some()
    }
}

/// A help line that shows how `opcode` is written.
fn form(opcode: Opcode) -> String {
    format!("it is written like `{}`", Instruction::example(opcode, Span::default()))
}
