//! Ways to visit and change the parts of a program. Classes are not entered.

use super::*;

/// Gives true if it has replaced the expression, whose operands are then not visited.
pub type ExprVisitor<'a> = &'a mut dyn FnMut(&mut Expr) -> bool;

impl Program {
    /// `main`, then the others from the last to the first: callers come before their callees.
    pub fn functions(&mut self) -> impl Iterator<Item = &mut Function> {
        let others = self.items.iter_mut().rev().filter_map(|item| match item {
            Item::Function(function) => Some(function),
            _ => None,
        });
        std::iter::once(&mut self.main).chain(others)
    }

    /// The program as it is written, with its mistake if it has one.
    pub fn as_written(&self) -> Program {
        let mut written = self.clone();
        written.replace_statements(&mut |statement| match statement {
            Stmt::Mistake { wrong, .. } => Some(wrong.clone()),
            _ => None,
        });
        written
    }

    /// The program without its mistake, which may be a second declaration of a name.
    pub fn mended(&self) -> Program {
        let mut mended = self.clone();
        mended.replace_statements(&mut |statement| match statement {
            Stmt::Mistake { right, .. } => Some(right.clone()),
            _ => None,
        });
        keep_first(&mut mended.items, Item::name);
        for function in mended.functions() {
            keep_first(&mut function.parameters, |parameter| &parameter.name);
            keep_first(&mut function.locals, |local| &local.name);
        }
        mended
    }

    pub fn replace_statements(&mut self, replace: &mut dyn FnMut(&mut Stmt) -> Option<Vec<Stmt>>) {
        for function in self.functions() {
            function.replace_statements(replace);
        }
    }

    pub fn each_expr(&mut self, visit: ExprVisitor) {
        for function in self.functions() {
            function.each_expr(visit);
        }
    }

    pub fn each_call(&mut self, visit: &mut dyn FnMut(&mut Call)) {
        for function in self.functions() {
            function.each_call(visit);
        }
    }
}

fn keep_first<T>(declarations: &mut Vec<T>, name: impl Fn(&T) -> &str) {
    let mut seen = std::collections::HashSet::new();
    declarations.retain(|declaration| seen.insert(name(declaration).to_owned()));
}

impl Item {
    pub fn name(&self) -> &str {
        match self {
            Item::Variable(Variable { name, .. })
            | Item::Object(Object { name, .. })
            | Item::Class(Class { name, .. })
            | Item::Function(Function { name, .. }) => name,
        }
    }
}

impl Function {
    /// Each list of statements, before those within it.
    pub fn each_block(&mut self, visit: &mut dyn FnMut(&mut Vec<Stmt>)) {
        fn walk(block: &mut Vec<Stmt>, visit: &mut dyn FnMut(&mut Vec<Stmt>)) {
            visit(block);
            for inner in block.iter_mut().flat_map(Stmt::blocks) {
                walk(inner, visit);
            }
        }
        walk(&mut self.body, visit);
    }

    pub fn each_statement(&mut self, visit: &mut dyn FnMut(&mut Stmt)) {
        self.replace_statements(&mut |statement| {
            visit(statement);
            None
        });
    }

    /// Puts in each statement's place what `replace` gives for it, which is not visited in turn.
    pub fn replace_statements(&mut self, replace: &mut dyn FnMut(&mut Stmt) -> Option<Vec<Stmt>>) {
        fn walk(block: &mut Vec<Stmt>, replace: &mut dyn FnMut(&mut Stmt) -> Option<Vec<Stmt>>) {
            for mut statement in std::mem::take(block) {
                if let Some(others) = replace(&mut statement) {
                    block.extend(others);
                    continue;
                }
                for inner in statement.blocks() {
                    walk(inner, replace);
                }
                block.push(statement);
            }
        }
        walk(&mut self.body, replace);
    }

    /// Each expression, before its operands.
    pub fn each_expr(&mut self, visit: ExprVisitor) {
        for value in self.locals.iter_mut().filter_map(|local| local.initialiser.as_mut()) {
            value.each(visit);
        }
        self.each_statement(&mut |statement| {
            for value in statement.exprs() {
                value.each(visit);
            }
        });
    }

    pub fn each_call(&mut self, visit: &mut dyn FnMut(&mut Call)) {
        self.each_statement(&mut |statement| {
            if let Stmt::Call(call) = statement {
                visit(call);
            }
        });
        self.each_expr(&mut |value| {
            if let Expr::Call(call) = value {
                visit(call);
            }
            false
        });
    }
}

impl Stmt {
    fn blocks(&mut self) -> Vec<&mut Vec<Stmt>> {
        match self {
            Stmt::If(_, then, otherwise) => vec![then, otherwise],
            Stmt::While(_, body)
            | Stmt::DoWhile(body, _)
            | Stmt::Count { body, .. }
            | Stmt::Block(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// Its own expressions, not those of the statements within it.
    pub fn exprs(&mut self) -> Vec<&mut Expr> {
        match self {
            Stmt::Assign(place, value) => place.indices.iter_mut().chain([value]).collect(),
            Stmt::Read(_, place) => place.indices.iter_mut().collect(),
            Stmt::Call(call) => call.arguments.iter_mut().collect(),
            Stmt::Print(_, value)
            | Stmt::Return(Some(value))
            | Stmt::If(value, ..)
            | Stmt::While(value, _)
            | Stmt::DoWhile(_, value) => vec![value],
            Stmt::Count { from, to, .. } => vec![from, to],
            Stmt::Block(variables, _) => {
                variables.iter_mut().filter_map(|local| local.initialiser.as_mut()).collect()
            }
            Stmt::Return(None) | Stmt::Mistake { .. } | Stmt::Unterminated(_) => Vec::new(),
        }
    }
}

impl Expr {
    /// Its operands, arguments or indices.
    pub fn operands(&mut self) -> Vec<&mut Expr> {
        match self {
            Expr::Place(place) => place.indices.iter_mut().collect(),
            Expr::Call(call) => call.arguments.iter_mut().collect(),
            Expr::Negate(operand) | Expr::Not(operand) => vec![operand],
            Expr::Binary(left, _, right) => vec![left, right],
            _ => Vec::new(),
        }
    }

    fn each(&mut self, visit: ExprVisitor) {
        if !visit(self) {
            for operand in self.operands() {
                operand.each(visit);
            }
        }
    }
}
