//! A syntax tree reduced to labelled nodes, so that one printer serves every kind of node.

use quadrille_vm::{SourceFile, Span, Type, printable};
use serde_json::{Value as Json, json};

use super::syntax::*;

/// A program's syntax, ready to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline {
    kind: &'static str,
    /// A name, an operator or a constant; may be empty.
    detail: String,
    line: u32,
    children: Vec<Outline>,
}

impl Outline {
    pub(super) fn new(program: &Program, text: &str) -> Outline {
        AstPrinter::new(text).program(program)
    }

    /// A line for each node, with its children indented below it.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.write(0, &mut text);
        text
    }

    /// Nested objects with the keys `kind` and `line`, and `text` and `children` where there are any.
    pub fn json(&self) -> String {
        format!("{:#}\n", self.to_json())
    }

    fn write(&self, depth: usize, text: &mut String) {
        let gap = if self.detail.is_empty() { "" } else { " " };
        let indent = "  ".repeat(depth);
        *text += &format!("{indent}{}{gap}{}\n", self.kind, printable(&self.detail));
        for child in &self.children {
            child.write(depth + 1, text);
        }
    }

    fn to_json(&self) -> Json {
        let mut object = json!({ "kind": self.kind, "line": self.line });
        if !self.detail.is_empty() {
            object["text"] = self.detail.as_str().into();
        }
        if !self.children.is_empty() {
            object["children"] = self.children.iter().map(Outline::to_json).collect();
        }
        object
    }

    pub(super) fn with(mut self, children: impl IntoIterator<Item = Outline>) -> Outline {
        self.children.extend(children);
        self
    }
}

/// Makes the nodes of one text.
pub(super) struct AstPrinter {
    source: SourceFile,
}

impl AstPrinter {
    pub fn new(text: &str) -> AstPrinter {
        AstPrinter { source: SourceFile::new("", text) }
    }

    pub fn node(&self, kind: &'static str, detail: &str, span: Span) -> Outline {
        let line = self.source.line_of(span.start);
        Outline { kind, detail: detail.to_owned(), line, children: Vec::new() }
    }

    fn named(&self, kind: &'static str, name: &Name) -> Outline {
        self.node(kind, &name.text, name.span)
    }

    pub fn quoted(&self, kind: &'static str, span: Span) -> Outline {
        self.node(kind, &self.source.text()[span.range()], span)
    }

    fn program(&self, program: &Program) -> Outline {
        let name = program.name.as_ref().map_or("", |name| &name.text);
        self.node("program", name, program.start).with(program.items.iter().map(|i| self.item(i)))
    }

    fn item(&self, item: &Item) -> Outline {
        match item {
            Item::Variable(variable) => self.variable("variable", variable),
            Item::Function(function) => self.function(function),
            Item::Class(class) => self
                .named("class", &class.name)
                .with(class.parent.iter().map(|parent| self.named("parent", parent)))
                .with(class.attributes.iter().map(|each| self.variable("attribute", each)))
                .with(class.methods.iter().map(|method| self.function(method))),
            Item::Main(block) => self.block("main", block),
            Item::Statement(statement) => self.statement(statement),
            Item::Value(value) => self.expr(value),
        }
    }

    fn variable(&self, kind: &'static str, variable: &Variable) -> Outline {
        let ty = match &variable.ty {
            TypeName::Simple(ty) => self.node("type", ty.name(), variable.span),
            TypeName::Class(class) => self.named("type", class),
        };
        self.named(kind, &variable.name)
            .with(variable.by_reference.then(|| self.node("var", "", variable.span)))
            .with([ty])
            .with(variable.sizes.iter().map(|&(_, span)| self.quoted("size", span)))
            .with(variable.value.iter().map(|value| self.expr(value)))
    }

    fn function(&self, function: &Function) -> Outline {
        self.named(if function.body.is_some() { "function" } else { "extern" }, &function.name)
            .with([self.node("result", function.result.map_or("void", Type::name), function.span)])
            .with(function.parameters.iter().map(|each| self.variable("parameter", each)))
            .with(function.body.iter().map(|body| self.block("body", body)))
    }

    fn block(&self, kind: &'static str, block: &Block) -> Outline {
        let start = block.statements.first().map_or(block.end, |first| first.span);
        self.node(kind, "", start).with(block.statements.iter().map(|each| self.statement(each)))
    }

    fn statement(&self, statement: &Stmt) -> Outline {
        let node = |kind| self.node(kind, "", statement.span);
        match &statement.kind {
            StmtKind::Variable(variable) => self.variable("variable", variable),
            StmtKind::Assign { place, value } => {
                node("assign").with([self.place(place), self.expr(value)])
            }
            StmtKind::Expr(expr) => self.expr(expr),
            StmtKind::If { arms, otherwise } => {
                let parts = |arm: &Arm| [self.expr(&arm.condition), self.block("then", &arm.then)];
                let later = |arm: &Arm| self.node("else if", "", arm.head).with(parts(arm));
                node("if")
                    .with(parts(&arms[0]))
                    .with(arms[1..].iter().map(later))
                    .with(otherwise.iter().map(|block| self.block("else", block)))
            }
            StmtKind::While { condition, body } => {
                node("while").with([self.expr(condition), self.block("body", body)])
            }
            StmtKind::DoWhile { body, condition } => {
                node("do while").with([self.block("body", body), self.expr(condition)])
            }
            StmtKind::For { counter, from, limit, body } => self.named("for", counter).with([
                self.expr(from),
                self.expr(limit),
                self.block("body", body),
            ]),
            StmtKind::Return(value) => node("return").with(value.iter().map(|v| self.expr(v))),
            StmtKind::Read(places) => node("read").with(places.iter().map(|p| self.place(p))),
            StmtKind::Write(items) => node("write").with(items.iter().map(|item| match item {
                Output::Text(_, span) => self.quoted("string", *span),
                Output::Value(value) => self.expr(value),
            })),
            StmtKind::Block(block) => self.block("block", block),
            StmtKind::Empty => node("empty"),
            StmtKind::Broken => node("error"),
        }
    }

    fn expr(&self, expr: &Expr) -> Outline {
        let node = |kind| self.node(kind, "", expr.span);
        match &expr.kind {
            ExprKind::Literal(_) => self.quoted("literal", expr.span),
            ExprKind::Text(_) => self.quoted("string", expr.span),
            ExprKind::Place(place) => self.place(place),
            ExprKind::Call(call) => self
                .named("call", &call.name)
                .with(call.object.iter().map(|object| self.named("receiver", object)))
                .with(call.arguments.iter().map(|argument| self.expr(argument))),
            ExprKind::Group(inner) => self.expr(inner),
            ExprKind::Plus(operand) => node("plus").with([self.expr(operand)]),
            ExprKind::Negate(operand) => node("negate").with([self.expr(operand)]),
            ExprKind::Not(operand) => node("not").with([self.expr(operand)]),
            ExprKind::Chain(first, links) => match links.as_slice() {
                [only] => self
                    .quoted("binary", only.span)
                    .with([self.expr(first), self.expr(&only.right)]),
                _ => {
                    node("chain").with([self.expr(first)]).with(links.iter().flat_map(|link| {
                        [self.quoted("operator", link.span), self.expr(&link.right)]
                    }))
                }
            },
            ExprKind::Broken => node("error"),
        }
    }

    fn place(&self, place: &Place) -> Outline {
        let index = |index: &Expr| self.node("index", "", index.span).with([self.expr(index)]);
        self.named("name", &place.name)
            .with(place.attribute.iter().map(|attribute| self.named("attribute", attribute)))
            .with(place.indices.iter().map(index))
    }
}
