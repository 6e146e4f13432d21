//! The pre-proyecto, the warm-up with which each year starts.
//!
//! Its language is a bare file that holds only `main`. Two of the teams' additions are taken: there,
//! a declaration with initialisers may follow a statement; and a file may be just the body of `main`.

use std::collections::HashMap;

use quadrille_vm::Type;

use super::parser::Parser;
use crate::front::syntax::*;

/// Whether `main` is all that a program declares.
pub fn is_main_alone(items: &[Item]) -> bool {
    matches!(items, [Item::Function(function)] if function.name.text == "main")
}

impl Parser<'_> {
    /// body of main = { variable } { statement }
    ///
    /// The type of this `main` is that of its first `return`.
    pub(super) fn body_of_main(&mut self) -> Function {
        let start = self.span();
        let (mut statements, mut first_statement) = (Vec::new(), None);
        let failed = self.repeat(
            |_| false,
            |p| p.block_item(&mut first_statement).map(|items| statements.extend(items)),
        );
        let first_return = statements.iter().find_map(|statement| match &statement.kind {
            StmtKind::Return(value) => Some(value.as_ref()),
            _ => None,
        });
        let result = first_return.flatten().map(|value| type_of(value, &statements));
        let end = self.previous();
        if failed {
            statements.push(Stmt { kind: StmtKind::Broken, span: end });
        }
        Function {
            result,
            name: Name { text: "main".to_owned(), span: start },
            parameters: Vec::new(),
            body: Some(Block { statements, end, is_braced: true }),
            span: start,
        }
    }
}

/// The type of `expr` among the variables of `body`. If it has none, the checker will say why.
fn type_of(expr: &Expr, body: &[Stmt]) -> Type {
    fn walk(expr: &Expr, variables: &HashMap<&str, Type>) -> Option<Type> {
        match &expr.kind {
            ExprKind::Literal(value) => Some(value.ty()),
            ExprKind::Place(place) => variables.get(place.name.text.as_str()).copied(),
            ExprKind::Group(inner) | ExprKind::Negate(inner) => walk(inner, variables),
            ExprKind::Not(_) => Some(Type::Bool),
            ExprKind::Chain(first, links) => {
                links.iter().try_fold(walk(first, variables)?, |left, link| {
                    link.op.result(left, walk(&link.right, variables)?)
                })
            }
            _ => None,
        }
    }
    let variables = body.iter().filter_map(|statement| match &statement.kind {
        StmtKind::Variable(Variable { name, ty: TypeName::Simple(ty), .. }) => {
            Some((name.text.as_str(), *ty))
        }
        _ => None,
    });
    walk(expr, &variables.collect()).unwrap_or(Type::Int)
}
