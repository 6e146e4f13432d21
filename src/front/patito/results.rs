//! Results by name. A typed function that holds no `return` has a local named after itself, as in
//! Pascal. This writes that out, so that the shared checker sees a function like any other:
//!
//! ```text
//! int f() { f = 1; }     becomes     int f() { var f : int; f = 1; return f; }
//! ```

use quadrille_vm::Value;

use crate::front::kit::quote;
use crate::front::syntax::*;
use crate::text::Diagnostic;

/// Gives `function` its local and its `return`, if it needs them. Warns if its result is always 0.
pub fn return_by_name(function: &mut Function, return_word: &str) -> Option<Diagnostic> {
    let (ty, name, body) = (function.result?, &function.name, function.body.as_mut()?);
    if holds(body, &|kind| matches!(kind, StmtKind::Return(_))) {
        return None;
    }
    let locals = body.statements.iter().filter_map(|statement| match &statement.kind {
        StmtKind::Variable(local) => Some(local),
        _ => None,
    });
    let mut declared = function.parameters.iter().chain(locals).map(|variable| &variable.name);
    let hider = declared.find(|other| other.text == name.text).map(|other| other.span);
    // Text with a syntax error may have held a `return`, or the assignment.
    let is_broken = holds(body, &|kind| matches!(kind, StmtKind::Broken));
    let is_assigned = holds(
        body,
        &|kind| matches!(kind, StmtKind::Assign { place, .. } if place.name.text == name.text),
    );

    let result = if hider.is_some() {
        ExprKind::Literal(Value::from_bits(ty, 0))
    } else {
        let local = StmtKind::Variable(Variable::scalar(ty, name.clone(), name.span));
        body.statements.insert(0, Stmt { kind: local, span: name.span });
        ExprKind::Place(Box::new(Place::bare(name.clone())))
    };
    let span = body.end;
    body.statements.push(Stmt { kind: StmtKind::Return(Some(Expr { kind: result, span })), span });

    let quoted = quote(&name.text);
    let warning = Diagnostic::warning(name.span, format!("the result of {quoted} is always 0"));
    match hider {
        _ if is_broken => None,
        Some(hider) => Some(
            warning
                .also(hider, "this hides the variable that holds the result")
                .help(format!("rename it, or use `{return_word}`")),
        ),
        None if is_assigned => None,
        None => {
            Some(warning.help(format!("use `{return_word}`, or assign the result to {quoted}")))
        }
    }
}

/// Whether `block` has a statement that `is_wanted`, at any depth.
fn holds(block: &Block, is_wanted: &dyn Fn(&StmtKind) -> bool) -> bool {
    block.statements.iter().any(|statement| match &statement.kind {
        StmtKind::If { arms, otherwise } => {
            arms.iter().map(|arm| &arm.then).chain(otherwise).any(|block| holds(block, is_wanted))
        }
        StmtKind::While { body, .. } | StmtKind::DoWhile { body, .. } | StmtKind::Block(body) => {
            holds(body, is_wanted)
        }
        simple => is_wanted(simple),
    })
}
