//! Negating a float as IEEE 754 does, so that `-x` of 0 is -0.
//!
//! The typed tree's `-x` is `0 - x`, which gives 0 there and agrees everywhere else. So each
//! negation of a float becomes `-0.0 - x`.

use quadrille_vm::{BinaryOp, Type, Value};

use crate::tree::*;

/// Rewrites every negation of a float in `unit`.
pub fn keep_sign_of_zero(unit: &mut Unit) {
    for declaration in &mut unit.declarations {
        if let Declaration::Function(function) = declaration {
            in_block(&mut function.body);
        }
    }
    in_block(&mut unit.body);
    if let Some(value) = &mut unit.value {
        in_expr(value);
    }
}

fn in_block(block: &mut [Stmt]) {
    for statement in block {
        match &mut statement.kind {
            StmtKind::Assign { value, .. }
            | StmtKind::Discard(value)
            | StmtKind::Return(Some(value)) => in_expr(value),
            StmtKind::Call(call) => call.arguments.iter_mut().for_each(in_expr),
            StmtKind::If { arms, otherwise } => {
                for arm in arms {
                    in_expr(&mut arm.condition);
                    in_block(&mut arm.then);
                }
                in_block(otherwise.as_deref_mut().unwrap_or_default());
            }
            StmtKind::While { condition, body } => {
                in_expr(condition);
                in_block(body);
            }
            // The others that TDS makes hold none of the program's expressions.
            _ => {}
        }
    }
}

fn in_expr(expr: &mut Expr) {
    match &mut expr.kind {
        ExprKind::Negate(operand) if expr.ty == Type::Float => {
            in_expr(operand);
            let zero = || Expr::new(ExprKind::Literal(Value::Float(-0.0)), Type::Float, expr.span);
            let right = std::mem::replace(&mut **operand, zero());
            let link = Link { op: BinaryOp::Sub, short_circuit: false, right, ty: Type::Float };
            expr.kind = ExprKind::Chain(Box::new(zero()), vec![link]);
        }
        ExprKind::Negate(operand) | ExprKind::Not(operand) => in_expr(operand),
        ExprKind::Chain(first, links) => {
            in_expr(first);
            for link in links {
                in_expr(&mut link.right);
            }
        }
        ExprKind::Call(call) => call.arguments.iter_mut().for_each(in_expr),
        _ => {}
    }
}
