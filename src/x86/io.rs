//! Input and output, which are calls of the run-time.

use quadrille_vm::{Format, Operand, TextId, Type};

use super::assembly::emit;
use super::generator::{Generator, unsupported};
use super::registers::Register;

impl Generator<'_> {
    pub fn write(&mut self, value: Operand, format: Format) {
        let (routine, register) = match (format, value.ty()) {
            (Format::Truth, Type::Bool) => ("truth", Register::Di),
            (Format::Byte, Type::Dynamic) => ("byte", Register::Di),
            (Format::Byte, _) => ("char", Register::Di),
            (Format::Line | Format::Bare, Type::Int | Type::Bool) => ("int", Register::Di),
            (Format::Line | Format::Bare, Type::Char) => ("char", Register::Di),
            (Format::Line | Format::Bare, Type::Float) => ("float", Register::Xmm(0)),
            (Format::Line | Format::Bare, Type::String) => ("text", Register::Ax),
            (Format::Line | Format::Bare, Type::Dynamic) => ("dynamic", Register::Di),
            (_, ty) => unsupported(format_args!("writing {ty} as {format:?}")),
        };
        self.load(value, register);
        if value.ty() == Type::String {
            self.look_up_string();
        }
        emit!(self, "call quadrille_put_{routine}");
        if !matches!(format, Format::Bare | Format::Byte) {
            emit!(self, "call quadrille_newline");
        }
    }

    /// From a string's number in `%eax` to its text in `%rdi` and its length in `%esi`.
    fn look_up_string(&mut self) {
        self.data.has_strings = true;
        emit!(self, "leaq .Lstrings(%rip), %rdi");
        emit!(self, "movl 4(%rdi,%rax,8), %esi");
        emit!(self, "movslq (%rdi,%rax,8), %rax");
        emit!(self, "addq %rax, %rdi");
    }

    pub fn write_text(&mut self, text: TextId, line: bool) {
        let text = self.program.text(text);
        match (line, self.program.dialect.quotes_text) {
            (true, true) => self.put_text(&format!("\"{text}\"\n")),
            (true, false) => self.put_text(&format!("{text}\n")),
            (false, _) => self.put_text(text),
        }
    }

    pub fn read(&mut self, to: Operand) {
        self.put_text(&self.program.dialect.prompt);
        self.pass_site();
        emit!(self, "call quadrille_read_{}", to.ty());
        self.store(Register::accumulator(to.ty()), to);
    }

    pub fn end(&mut self) {
        self.put_text(&self.program.dialect.farewell);
        emit!(self, "call quadrille_end");
    }

    /// The length goes along, as a text may hold a zero byte.
    fn put_text(&mut self, text: &str) {
        if !text.is_empty() {
            emit!(self, "leaq {}(%rip), %rdi", self.data.text(text));
            emit!(self, "movl ${}, %esi", text.len());
            emit!(self, "call quadrille_put_text");
        }
    }
}
