//! The tree as it was written, sugar included, for `emit ast`.

use quadrille_vm::Span;

use super::tree::{Binder, Binding, Branch, Expr, ExprKind, Unary, Unit};
use crate::front::outline::{AstPrinter, Outline};

/// The outline of `unit`, whose text is `text`.
pub fn outline(unit: &Unit, text: &str) -> Outline {
    let sketcher = AstPrinter::new(text);
    let defs = unit.defs.iter().map(|def| {
        sketcher.node("def", &def.name.text, def.span).with([expr(&sketcher, &def.value)])
    });
    let value = unit.value.iter().map(|value| expr(&sketcher, value));
    sketcher.node("program", "", Span::default()).with(defs).with(value)
}

fn expr(sketcher: &AstPrinter, whole: &Expr) -> Outline {
    let node = |kind| sketcher.node(kind, "", whole.span);
    let part = |part: &Expr| expr(sketcher, part);
    let titled = |kind, each: &Expr| sketcher.node(kind, "", each.span).with([part(each)]);
    match &whole.kind {
        ExprKind::Variable(name) => sketcher.quoted("name", name.span),
        ExprKind::Constructor(name) => sketcher.quoted("constructor", name.span),
        ExprKind::Number(number) => sketcher.node("literal", &number.to_string(), whole.span),
        ExprKind::Char(code) => {
            sketcher.node("literal", &format!("'{}'", code.escape_ascii()), whole.span)
        }
        ExprKind::String(codes) => {
            sketcher.node("string", &format!("{:?}", String::from_utf8_lossy(codes)), whole.span)
        }
        ExprKind::Lambda { parameters, body } => {
            sketcher.node("lambda", &names(parameters), whole.span).with([part(body)])
        }
        ExprKind::Apply { function, arguments } => {
            node("apply").with([part(function)]).with(arguments.iter().map(part))
        }
        ExprKind::Let { bindings, body } if bindings[0].is_sequence => {
            node("sequence").with(bindings.iter().map(|step| part(&step.value))).with([part(body)])
        }
        ExprKind::Let { bindings, body } => {
            let binding = |Binding { binder, value, .. }: &Binding| {
                sketcher.quoted("bind", binder.span).with([part(value)])
            };
            node("let").with(bindings.iter().map(binding)).with([titled("in", body)])
        }
        ExprKind::If { arms, otherwise } => node("if")
            .with(arms.iter().flat_map(|arm| [part(&arm.condition), titled("then", &arm.body)]))
            .with([titled("else", otherwise)]),
        ExprKind::Case { subject, branches } => {
            let branch = |Branch { constructor, fields, body }: &Branch| {
                let pattern = format!("{} {}", constructor.text, names(fields));
                sketcher.node("branch", pattern.trim_end(), constructor.span).with([part(body)])
            };
            node("case").with([part(subject)]).with(branches.iter().map(branch))
        }
        ExprKind::Unary { operator: Unary::Not, operand } => titled("not", operand),
        ExprKind::Unary { operator: Unary::Minus, operand } => titled("negate", operand),
        ExprKind::Operations { first, steps } => match steps.as_slice() {
            [only] => sketcher.quoted("binary", only.span).with([part(first), part(&only.operand)]),
            _ => node("chain").with([part(first)]).with(
                steps
                    .iter()
                    .flat_map(|step| [sketcher.quoted("operator", step.span), part(&step.operand)]),
            ),
        },
    }
}

fn names(binders: &[Binder]) -> String {
    binders.iter().map(|binder| binder.text.as_str()).collect::<Vec<_>>().join(" ")
}
