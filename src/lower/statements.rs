//! Statements. `<e>` stands for the quads of `e`.

use quadrille_vm::{BinaryOp, FunctionId, Quad, Span, Type, Value};

use super::Generator;
use super::expressions::{store, truncates};
use crate::tree::{Arm, Expr, Stmt, StmtKind, VarId};

impl Generator<'_> {
    pub(super) fn block(&mut self, statements: &[Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        self.out.start_statement();
        let last = match &statement.kind {
            StmtKind::Declare(variable) => return self.declare(*variable),
            StmtKind::If { arms, otherwise } => return self.if_else(arms, otherwise.as_deref()),
            StmtKind::While { condition, body } => return self.while_loop(condition, body, span),
            StmtKind::DoWhile { body, condition } => return self.do_while(body, condition),
            StmtKind::For { counter, from, limit, body } => {
                return self.for_loop(*counter, from, limit, body, span);
            }
            StmtKind::Call(call) => {
                self.call(call);
                return;
            }
            StmtKind::Discard(value) => {
                self.expr(value);
                return;
            }
            StmtKind::Assign { place, value } => {
                let to = self.place(place);
                store(self.expr(value), to)
            }
            StmtKind::Return(value) => {
                let value = value.as_ref().map(|value| self.expr(value));
                match (
                    self.out.function,
                    self.out.program.function(self.out.function).result.zip(value),
                ) {
                    (FunctionId::TOP, _) => Quad::End,
                    (_, Some((cell, value))) if truncates(value.ty(), cell.ty()) => {
                        Quad::Return { cell, value: self.copy(value, cell.ty(), span) }
                    }
                    (_, Some((cell, value))) => Quad::Return { cell, value },
                    (_, None) => Quad::EndFunc,
                }
            }
            StmtKind::Write { value, format } => {
                Quad::Write { value: self.expr(value), format: *format }
            }
            StmtKind::WriteText { text, line } => {
                Quad::WriteText { text: self.out.program.add_text(text), line: *line }
            }
            StmtKind::Read(place) => Quad::Read { to: self.place(place) },
            StmtKind::Fail { message, values } => {
                let values = [values.first(), values.get(1)]
                    .map(|value| value.map(|value| self.expr(value)));
                Quad::Fail { message: self.out.program.add_text(message), values }
            }
        };
        self.out.emit(last, span);
    }

    /// ```text
    /// <c>   GotoF c,L   <then>   GOTO X   L: <otherwise>   X:
    /// ```
    fn if_else(&mut self, arms: &[Arm], otherwise: Option<&[Stmt]>) {
        let done = self.out.label();
        for (index, arm) in arms.iter().enumerate() {
            let skip = self.out.label();
            self.out.start_statement();
            self.jump_if(&arm.condition, false, skip);
            self.block(&arm.then);
            if index + 1 < arms.len() || otherwise.is_some() {
                self.out.goto(done, arm.head);
            }
            self.out.bind(skip);
        }
        self.block(otherwise.unwrap_or_default());
        self.out.bind(done);
    }

    /// ```text
    /// H: <c>   GotoF c,X   <body>   GOTO H   X:
    /// ```
    fn while_loop(&mut self, condition: &Expr, body: &[Stmt], span: Span) {
        let (head, done) = (self.out.label(), self.out.label());
        self.out.bind(head);
        self.jump_if(condition, false, done);
        self.block(body);
        self.out.goto(head, span);
        self.out.bind(done);
    }

    /// ```text
    /// H: <body>   <c>   GotoT c,H
    /// ```
    fn do_while(&mut self, body: &[Stmt], condition: &Expr) {
        let head = self.out.label();
        self.out.bind(head);
        self.block(body);
        self.out.start_statement();
        self.jump_if(condition, true, head);
    }

    /// ```text
    /// <a>   = a,i   <b>   H: < i,b,t1   GotoF t1,X   <body>   + i,1,t2   = t2,i   GOTO H   X:
    /// ```
    fn for_loop(&mut self, counter: VarId, from: &Expr, limit: &Expr, body: &[Stmt], span: Span) {
        let (head, done) = (self.out.label(), self.out.label());
        let from = self.expr(from);
        self.declare(counter);
        let counter = self.address(counter, None).into();
        self.out.emit(Quad::Copy { from, to: counter }, span);
        let limit = self.expr(limit);

        self.out.bind(head);
        let below = self.operation(BinaryOp::Lt, counter, limit, Type::Bool, span);
        self.out.goto_if(below, false, done, span);
        self.block(body);

        self.out.start_statement();
        let one = self.out.constant(Value::Int(1), span);
        let next = self.int_operation(BinaryOp::Add, counter, one, span);
        self.out.emit(Quad::Copy { from: next, to: counter }, span);
        self.out.goto(head, span);
        self.out.bind(done);
    }
}
