//! From a SimpLanPlus program to stack code, by the course's schemes.
//!
//! It works on the syntax tree, since the code depends on what the typed tree forgets: each pair of
//! braces costs a frame. The program has passed the checker, so names and types are right.
//!
//! `$t0` holds the last value, `$t1` is scratch, and `$ret` is 1 while a `return` leaves its blocks.

mod frames;

use std::fmt::Write;

use quadrille_vm::{SourceFile, Span, Type, Value, excerpt};
use rustc_hash::FxHashMap;

use self::frames::{Frames, bytes_of};
use crate::codegen::stack_code::Opcode;
use crate::front::syntax::*;

/// Adds a line of code.
macro_rules! emit {
    ($writer:expr, $($line:tt)*) => {{
        let _ = writeln!($writer.code, $($line)*);
    }};
}

/// The stack code of `program`, with each line of `file` as a comment above its instructions.
pub fn compile(program: &Program, file: &SourceFile) -> String {
    let mut writer = Writer {
        file,
        code: String::new(),
        quoted_line: 0,
        counters: FxHashMap::default(),
        functions: FxHashMap::default(),
        frames: Frames::default(),
        exits: Vec::new(),
        returns: 0,
    };
    writer.program(program);
    writer.code
}

struct Writer<'a> {
    file: &'a SourceFile,
    code: String,
    /// The line of the source in the latest comment.
    quoted_line: u32,
    /// How many labels each base has given.
    counters: FxHashMap<&'a str, u32>,
    /// Each function, with its label.
    functions: FxHashMap<&'a str, (&'a Function, String)>,
    frames: Frames<'a>,
    /// The label of each open frame. A `return` goes to the last one's footer.
    exits: Vec<String>,
    /// How many `return`s have been written. A block holds one if this grows on the way through it.
    returns: usize,
}

impl<'a> Writer<'a> {
    /// OPEN, a jump over the functions, the variables and statements, CLOSE, `halt`
    fn program(&mut self, program: &'a Program) {
        let (mut functions, mut variables, mut statements) = (Vec::new(), Vec::new(), Vec::new());
        for item in &program.items {
            match item {
                Item::Function(function) => functions.push(function),
                Item::Variable(variable) => variables.push(variable),
                Item::Statement(statement) => statements.push(statement),
                _ => unreachable!("a SimpLanPlus program has no other item"),
            }
        }
        for &function in &functions {
            let label = self.label(&function.name.text);
            self.functions.insert(&function.name.text, (function, label));
        }
        let label = self.label("block");
        self.quote(program.start);
        self.open(&label, variables.iter().copied().map(bytes_of).sum());
        if !functions.is_empty() {
            emit!(self, "jal {label}");
            functions.into_iter().for_each(|function| self.function(function));
            emit!(self, "{label}:");
        }
        let before = self.returns;
        variables.into_iter().for_each(|variable| self.variable(variable));
        statements.into_iter().for_each(|statement| self.statement(statement));
        self.close(program.end, self.returns > before);
        emit!(self, "halt");
    }

    /// The caller has pushed its `$fp` and the arguments, and the function takes them off again.
    fn function(&mut self, function: &'a Function) {
        let Some(body) = &function.body else { return };
        let (label, before) = (self.functions[&*function.name.text].1.clone(), self.returns);
        self.quote(function.span);
        emit!(self, "{label}:\nmov $fp $sp\npushw $ra");
        self.frames.open(function.parameters.iter().map(bytes_of).sum());
        self.exits.push(label.clone());
        function.parameters.iter().for_each(|parameter| self.frames.declare(parameter));
        if variables_of(body).next().is_some() {
            self.block(body);
        } else {
            // With no frame of its own, the body still takes a number.
            self.label("block");
            body.statements.iter().for_each(|statement| self.statement(statement));
        }
        self.quote(body.end);
        emit!(self, "{label}_footer:\npopw $ra");
        self.drop_frame();
        if self.returns > before {
            emit!(self, "li $ret 0");
        }
        emit!(self, "jr $ra");
    }

    /// OPEN, the statements, CLOSE, and on to the next footer if a `return` is under way
    fn block(&mut self, block: &'a Block) {
        if !block.is_braced {
            return block.statements.iter().for_each(|statement| self.statement(statement));
        }
        let (label, before) = (self.label("block"), self.returns);
        self.open(&label, variables_of(block).map(bytes_of).sum());
        block.statements.iter().for_each(|statement| self.statement(statement));
        self.close(block.end, self.returns > before);
        if self.returns > before {
            emit!(self, "li $t1 0\nbeq $ret $t1 {label}_ret");
            self.exit();
            emit!(self, "{label}_ret:");
        }
    }

    fn open(&mut self, label: &str, size: usize) {
        emit!(self, "pushw $fp");
        if size > 0 {
            emit!(self, "subi $sp $sp {size}");
        }
        emit!(self, "mov $fp $sp");
        self.frames.open(size);
        self.exits.push(label.to_owned());
    }

    fn close(&mut self, brace: Span, holds_return: bool) {
        self.quote(brace);
        if holds_return {
            emit!(self, "{}_footer:", self.exits[self.exits.len() - 1]);
        }
        self.drop_frame();
    }

    fn drop_frame(&mut self) {
        let size = self.frames.close();
        if size > 0 {
            emit!(self, "addi $sp $sp {size}");
        }
        emit!(self, "popw $fp");
        self.exits.pop();
    }

    fn exit(&mut self) {
        emit!(self, "jal {}_footer", self.exits[self.exits.len() - 1]);
    }

    /// Its name comes into scope after its initialiser.
    fn variable(&mut self, variable: &'a Variable) {
        self.quote(variable.span);
        let ty = variable.value.as_ref().map(|value| self.expr(value));
        self.frames.declare(variable);
        if let Some(ty) = ty {
            let offset = self.frames.slot(&variable.name.text).offset;
            emit!(self, "s{} $t0 {offset}($fp)", suffix(ty));
        }
    }

    fn statement(&mut self, statement: &'a Stmt) {
        self.quote(statement.span);
        match &statement.kind {
            StmtKind::Variable(variable) => self.variable(variable),
            StmtKind::Assign { place, value } => {
                let suffix = suffix(self.expr(value));
                let offset = self.address(place, "$t1").0;
                emit!(self, "s{suffix} $t0 {offset}($t1)");
            }
            StmtKind::Expr(call) => drop(self.expr(call)),
            StmtKind::Write(outputs) => {
                let [Output::Value(value)] = &outputs[..] else {
                    unreachable!("`print` takes one")
                };
                let suffix = suffix(self.expr(value));
                emit!(self, "print{suffix} $t0");
            }
            StmtKind::Return(value) => {
                if let Some(value) = value {
                    self.expr(value);
                }
                self.returns += 1;
                emit!(self, "li $ret 1");
                self.exit();
            }
            StmtKind::If { arms, otherwise } => self.if_else(arms, otherwise.as_ref()),
            StmtKind::Block(block) => self.block(block),
            _ => unreachable!("SimpLanPlus has no other statement"),
        }
    }

    /// Each arm has labels of its own, as if it were nested in the `else` before it.
    fn if_else(&mut self, arms: &'a [Arm], otherwise: Option<&'a Block>) {
        let mut ends = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            let (other, end) = (self.label("ifElse"), self.label("ifEnd"));
            let has_else = index + 1 < arms.len() || otherwise.is_some();
            self.quote(arm.head);
            self.expr(&arm.condition);
            emit!(self, "li $t1 0\nbeq $t0 $t1 {}", if has_else { &other } else { &end });
            self.block(&arm.then);
            if has_else {
                emit!(self, "jal {end}\n{other}:");
            }
            ends.push(end);
        }
        if let Some(otherwise) = otherwise {
            self.block(otherwise);
        }
        for end in ends.iter().rev() {
            emit!(self, "{end}:");
        }
    }

    /// Leaves the value in `$t0`, and gives its type.
    fn expr(&mut self, expr: &Expr) -> Type {
        match &expr.kind {
            ExprKind::Literal(value) => {
                match *value {
                    Value::Bool(truth) => emit!(self, "li $t0 {}", i32::from(truth)),
                    number => emit!(self, "li $t0 {number}"),
                }
                value.ty()
            }
            ExprKind::Place(place) => {
                let (offset, base) = self.address(place, "$t0");
                let ty = self.frames.slot(&place.name.text).ty;
                emit!(self, "l{} $t0 {offset}({base})", suffix(ty));
                ty
            }
            ExprKind::Call(call) => self.call(call),
            ExprKind::Group(inner) => self.expr(inner),
            ExprKind::Negate(operand) => self.prefix("neg", operand),
            ExprKind::Not(operand) => self.prefix("not", operand),
            ExprKind::Chain(first, links) => {
                let mut ty = self.expr(first);
                for link in links {
                    emit!(self, "push{} $t0", suffix(ty));
                    self.expr(&link.right);
                    emit!(self, "pop{} $t1", suffix(ty));
                    emit!(self, "{} $t0 $t1 $t0", Opcode::Binary(link.op).mnemonic());
                    ty = link.op.result(ty, ty).unwrap_or(ty);
                }
                ty
            }
            _ => unreachable!("SimpLanPlus has no other expression"),
        }
    }

    fn prefix(&mut self, mnemonic: &str, operand: &Expr) -> Type {
        let ty = self.expr(operand);
        emit!(self, "{mnemonic} $t0 $t0");
        ty
    }

    /// The caller's `$fp`, then the arguments from right to left.
    fn call(&mut self, call: &Call) -> Type {
        let (function, label) = self.functions[&*call.name.text].clone();
        emit!(self, "pushw $fp");
        for (parameter, argument) in function.parameters.iter().zip(&call.arguments).rev() {
            match &argument.kind {
                ExprKind::Place(place) if parameter.by_reference => {
                    // For a `var` parameter, `$t0` has the address already.
                    if let (offset, "$t1") = self.address(place, "$t0") {
                        emit!(self, "addi $t0 $t1 {offset}");
                    }
                    emit!(self, "pushw $t0");
                }
                _ => {
                    let suffix = suffix(self.expr(argument));
                    emit!(self, "push{suffix} $t0");
                }
            }
        }
        emit!(self, "jal {label}");
        // Nothing reads the value of a `void` call.
        function.result.unwrap_or(Type::Int)
    }

    /// Follows the links to a variable's frame, and gives the offset and the register that address
    /// it. The address that a `var` parameter holds is loaded into `spare`.
    fn address(&mut self, place: &Place, spare: &'static str) -> (usize, &'static str) {
        let slot = self.frames.slot(&place.name.text);
        emit!(self, "mov $t1 $fp");
        for link in self.frames.links_to(slot) {
            emit!(self, "lw $t1 {link}($t1)");
        }
        if !slot.by_reference {
            return (slot.offset, "$t1");
        }
        emit!(self, "lw {spare} {}($t1)", slot.offset);
        (0, spare)
    }

    fn label(&mut self, base: &'a str) -> String {
        let count = self.counters.entry(base).or_default();
        *count += 1;
        format!("{base}_{}", *count - 1)
    }

    /// Writes the source line of `span` as a comment, unless that was the last one written.
    fn quote(&mut self, span: Span) {
        let line = self.file.line_of(span.start);
        if std::mem::replace(&mut self.quoted_line, line) != line {
            emit!(self, "; {line}: {}", excerpt(self.file.line(line).trim(), 100));
        }
    }
}

fn variables_of(block: &Block) -> impl Iterator<Item = &Variable> {
    block.statements.iter().filter_map(|statement| match &statement.kind {
        StmtKind::Variable(variable) => Some(variable),
        _ => None,
    })
}

/// The last letter of an instruction that moves a value of this type.
fn suffix(ty: Type) -> char {
    if ty == Type::Bool { 'b' } else { 'w' }
}

#[cfg(test)]
mod tests;
