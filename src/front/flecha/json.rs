//! The tree in the course's JSON, which has no sugar.
//!
//! A list of our tree becomes nested nodes there. They are opened and closed by loops, so that a
//! long string or sequence takes no stack. Names are letters, digits and `_`, and need no escapes.

use super::tree::{Binary, Branch, Expr, ExprKind, Unary, Unit};

/// The definitions of `unit`, a line each.
pub fn write(unit: &Unit) -> String {
    let mut json = Json("[".to_owned());
    for (index, def) in unit.defs.iter().enumerate() {
        json.put(&[if index == 0 { "\n" } else { ",\n" }, r#"  ["Def",""#, &def.name.text, "\","]);
        json.expr(&def.value);
        json.close(1);
    }
    json.0 + "\n]\n"
}

const APPLY: &str = r#"["ExprApply","#;

struct Json(String);

impl Json {
    fn put(&mut self, pieces: &[&str]) {
        self.0.extend(pieces.iter().copied());
    }

    /// Opens a node whose first member is a name.
    fn open(&mut self, kind: &str, name: &str) {
        self.put(&["[\"", kind, "\",\"", name, "\""]);
    }

    fn close(&mut self, nodes: usize) {
        self.0.extend(std::iter::repeat_n(']', nodes));
    }

    fn leaf(&mut self, kind: &str, name: &str) {
        self.open(kind, name);
        self.close(1);
    }

    fn number(&mut self, kind: &str, number: i64) {
        self.put(&["[\"", kind, "\",", &number.to_string(), "]"]);
    }

    /// Writes `expr` as the last member of the node that is open, and closes that.
    fn last(&mut self, expr: &Expr) {
        self.put(&[","]);
        self.expr(expr);
        self.close(1);
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => self.leaf("ExprVar", &variable.text),
            ExprKind::Constructor(constructor) => self.leaf("ExprConstructor", &constructor.text),
            ExprKind::Number(number) => self.number("ExprNumber", *number),
            ExprKind::Char(code) => self.number("ExprChar", i64::from(*code)),
            ExprKind::String(codes) => {
                for &code in codes {
                    self.put(&[APPLY, APPLY, r#"["ExprConstructor","Cons"],"#]);
                    self.number("ExprChar", code.into());
                    self.put(&["],"]);
                }
                self.leaf("ExprConstructor", "Nil");
                self.close(codes.len());
            }
            ExprKind::Lambda { parameters, body } => {
                for parameter in parameters {
                    self.open("ExprLambda", &parameter.text);
                    self.put(&[","]);
                }
                self.expr(body);
                self.close(parameters.len());
            }
            ExprKind::Apply { function, arguments } => {
                self.put(&[&APPLY.repeat(arguments.len())]);
                self.expr(function);
                arguments.iter().for_each(|argument| self.last(argument));
            }
            ExprKind::Let { bindings, body } => {
                for binding in bindings {
                    self.open("ExprLet", &binding.binder.text);
                    self.put(&[","]);
                    self.expr(&binding.value);
                    self.put(&[","]);
                }
                self.expr(body);
                self.close(bindings.len());
            }
            ExprKind::If { arms, otherwise } => {
                for arm in arms {
                    self.put(&[r#"["ExprCase","#]);
                    self.expr(&arm.condition);
                    self.put(&[r#",[["CaseBranch","True",[]"#]);
                    self.last(&arm.body);
                    self.put(&[r#",["CaseBranch","False",[],"#]);
                }
                self.expr(otherwise);
                // Each arm leaves open a branch, the list of branches and the `case`.
                self.close(3 * arms.len());
            }
            ExprKind::Case { subject, branches } => {
                self.put(&[r#"["ExprCase","#]);
                self.expr(subject);
                self.put(&[",["]);
                for (index, branch) in branches.iter().enumerate() {
                    self.put(&[if index == 0 { "" } else { "," }]);
                    self.branch(branch);
                }
                self.close(2);
            }
            ExprKind::Unary { operator, operand } => {
                self.put(&[APPLY]);
                self.leaf("ExprVar", if *operator == Unary::Not { "NOT" } else { "UMINUS" });
                self.last(operand);
            }
            ExprKind::Operations { first, steps } => {
                for step in steps.iter().rev() {
                    self.put(&[APPLY, APPLY]);
                    self.leaf("ExprVar", name(step.operator));
                    self.put(&[","]);
                }
                self.expr(first);
                for step in steps {
                    self.close(1);
                    self.last(&step.operand);
                }
            }
        }
    }

    fn branch(&mut self, branch: &Branch) {
        let fields: Vec<_> =
            branch.fields.iter().map(|each| format!("\"{}\"", each.text)).collect();
        self.open("CaseBranch", &branch.constructor.text);
        self.put(&[",[", &fields.join(","), "]"]);
        self.last(&branch.body);
    }
}

/// The variable that stands for `operator`.
fn name(operator: Binary) -> &'static str {
    match operator {
        Binary::Or => "OR",
        Binary::And => "AND",
        Binary::Eq => "EQ",
        Binary::Ne => "NE",
        Binary::Ge => "GE",
        Binary::Le => "LE",
        Binary::Gt => "GT",
        Binary::Lt => "LT",
        Binary::Add => "ADD",
        Binary::Sub => "SUB",
        Binary::Mul => "MUL",
        Binary::Div => "DIV",
        Binary::Mod => "MOD",
    }
}
