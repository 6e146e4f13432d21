//! Statements. `<e>` stands for the quads of `e`.

use quadrille_vm::view::translation::{Action, Operator};
use quadrille_vm::{BinaryOp, FunctionId, Quad, Span, Type, Value};

use super::Generator;
use super::actions::Exit;
use super::expressions::truncates;
use crate::tree::{Arm, Expr, Place, Stmt, StmtKind, VarId};

impl Generator<'_> {
    pub(super) fn block(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        self.start_statement();
        match &statement.kind {
            StmtKind::Declare(variable) => self.declare(*variable),
            StmtKind::Assign { place, value } => self.assignment(place, value, span),
            StmtKind::If { arms, otherwise, end } => self.if_else(arms, otherwise.as_deref(), *end),
            StmtKind::While { condition, body, end } => {
                self.while_loop(condition, body, span, *end)
            }
            StmtKind::DoWhile { body, condition } => self.do_while(body, condition, span),
            StmtKind::For { counter, from, limit, body, end } => {
                self.for_loop(*counter, [from, limit], body, span, *end)
            }
            StmtKind::Call(call) => _ = self.call(call),
            StmtKind::Discard(value) => {
                self.value(value);
                self.did(Action::Discard, span);
            }
            StmtKind::Return(value) => self.leave(value.as_ref(), span),
            StmtKind::Write { value, format } => {
                let value = self.value(value);
                self.simple(Quad::Write { value, format: *format }, span);
            }
            StmtKind::WriteText { text, line } => {
                let text = self.out.printed_text(text, span);
                self.simple(Quad::WriteText { text, line: *line }, span);
            }
            StmtKind::Read(place) => {
                self.place(place);
                let to = self.pop_operand();
                self.simple(Quad::Read { to }, span);
            }
            StmtKind::Fail { message, values } => {
                let values = [values.first(), values.get(1)]
                    .map(|value| value.map(|value| self.value(value)));
                let message = self.out.program.add_text(message);
                self.simple(Quad::Fail { message, values }, span);
            }
        }
    }

    /// Emits the one quad that ends a statement.
    fn simple(&mut self, quad: Quad, span: Span) {
        self.out.emit(quad, span);
        self.did(Action::Statement, span);
    }

    /// `=` is an operator like the others, and the last to be reduced.
    fn assignment(&mut self, place: &Place, value: &Expr, span: Span) {
        let sign = self.token(Span { start: place.span.end.min(span.end), ..span }, ['=']);
        let sign = if sign.start < sign.end { sign } else { span };
        self.place(place);
        self.push_operator(Operator::Assign, sign);
        self.expr(value);
        self.reduce(value.ty, span, sign);
    }

    fn leave(&mut self, value: Option<&Expr>, span: Span) {
        let value = value.map(|value| self.value(value));
        let result = self.out.program.function(self.out.function).result;
        let quad = match (self.out.function, result.zip(value)) {
            (FunctionId::TOP, _) => Quad::End,
            (_, Some((cell, value))) if truncates(value.ty(), cell.ty()) => {
                Quad::Return { cell, value: self.copy(value, cell.ty(), span) }
            }
            (_, Some((cell, value))) => Quad::Return { cell, value },
            (_, None) => Quad::EndFunc,
        };
        self.simple(quad, span);
    }

    /// ```text
    /// <c>   GotoF c,L   <then>   GOTO X   L: <otherwise>   X:
    /// ```
    fn if_else(&mut self, arms: &[Arm], otherwise: Option<&[Stmt]>, end: Span) {
        let done = self.exit();
        for (index, arm) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_none();
            let skip = if is_last { done } else { self.exit() };
            self.start_statement();
            self.jump_if(&arm.condition, false, skip);
            self.block(&arm.then);
            if !is_last {
                self.start_declaration();
                self.goto(done, arm.head);
                self.fill(skip);
                self.did(Action::Else, self.word_after(arm.end));
            }
        }
        self.block(otherwise.unwrap_or_default());
        self.start_declaration();
        self.arrive(done, end);
    }

    /// ```text
    /// H: <c>   GotoF c,X   <body>   GOTO H   X:
    /// ```
    fn while_loop(&mut self, condition: &Expr, body: &[Stmt], span: Span, end: Span) {
        self.start_loop(span);
        let done = self.exit();
        self.jump_if(condition, false, done);
        self.block(body);
        self.start_declaration();
        self.end_loop(done, span, end);
    }

    /// ```text
    /// H: <body>   <c>   GotoT c,H
    /// ```
    fn do_while(&mut self, body: &[Stmt], condition: &Expr, span: Span) {
        self.start_loop(span);
        self.block(body);
        self.start_statement();
        let (value, target) = (self.value(condition), self.stacks.jumps.pop());
        self.out.emit(Quad::Branch { when: true, condition: value, target }, condition.span);
        self.did(Action::EndLoop, condition.span);
    }

    /// ```text
    /// <a>   = a,i   <b>   H: < i,b,t1   GotoF t1,X   <body>   + i,1,t2   = t2,i   GOTO H   X:
    /// ```
    fn for_loop(
        &mut self,
        counter: VarId,
        [from, limit]: [&Expr; 2],
        body: &[Stmt],
        span: Span,
        end: Span,
    ) {
        self.expr(from);
        self.declare(counter);
        let (from, counter) = (self.pop_operand(), self.address(counter, None).into());
        self.out.emit(Quad::Copy { from, to: counter }, span);
        self.did(Action::Counter, span);
        self.expr(limit);
        self.start_loop(span);
        let (limit, done) = (self.pop_operand(), self.exit());
        let below = self.operation(BinaryOp::Lt, counter, limit, Type::Bool, span);
        self.stacks.operands.push(below);
        self.did(Action::Counter, span);
        self.branch(false, done, span);
        self.block(body);
        self.start_statement();
        let one = self.out.constant(Value::Int(1), span);
        let next = self.int_operation(BinaryOp::Add, counter, one, span);
        self.out.emit(Quad::Copy { from: next, to: counter }, span);
        self.did(Action::Counter, end);
        self.end_loop(done, span, end);
    }

    fn start_loop(&mut self, span: Span) {
        self.stacks.jumps.push(self.out.program.next_quad());
        self.did(Action::Loop, span);
    }

    /// The loop's start lies on the jump stack just under the jumps to `done`.
    fn end_loop(&mut self, done: Exit, span: Span, end: Span) {
        let target = self.stacks.jumps.items()[done.height - 1];
        self.out.emit(Quad::Goto { target }, span);
        self.fill(done);
        self.stacks.jumps.pop();
        self.did(Action::EndLoop, end);
    }
}
