//! A language's semantic cube, as a table. Each answer comes from the function that the checker asks.

use quadrille_vm::view::Table;
use quadrille_vm::{BinaryOp, Type};

use super::Rules;
use super::expressions::{NUMBERS, TRUTHS};
use crate::front::kit::Level;

/// What a language's expressions are made of.
pub struct Cube {
    pub rules: Rules,
    /// The types that a variable may have. An expression may also be a bool.
    pub variables: Vec<Type>,
    /// Whether it writes `&&`, `||` and `!=`, where a quad has `&`, `|` and `<>`.
    pub spells_as_c: bool,
    /// Those with two operands.
    pub operators: Vec<BinaryOp>,
    /// Those with one: some of `+-!`.
    pub prefixes: &'static str,
}

/// The operators of a parser's `levels`, tightest first.
pub fn operators<K>(levels: &[Level<K>]) -> Vec<BinaryOp> {
    levels.iter().rev().flat_map(|level| level.operators).map(|&(_, op)| op).collect()
}

/// Operators that answer alike, and their answer in each row.
type Column = (String, Vec<Option<Type>>);

impl Cube {
    /// A row for each pair of types, and then one for each type alone.
    pub fn text(&self) -> String {
        let mut types = self.variables.clone();
        if !types.contains(&Type::Bool) {
            types.push(Type::Bool);
        }
        let pairs: Vec<_> =
            types.iter().flat_map(|&left| types.iter().map(move |&right| [left, right])).collect();
        let binary = self.operators.iter().map(|op| {
            (
                self.symbol(*op).to_owned(),
                pairs.iter().map(|&[left, right]| op.result(left, right)).collect(),
            )
        });
        let stores = |&[left, right]: &[Type; 2]| {
            (self.variables.contains(&left) && self.rules.fits(right, left)).then_some(left)
        };
        let assignment = ("=".to_owned(), pairs.iter().map(stores).collect());
        let prefixes = self.prefixes.chars().map(|sign| {
            let takes = if sign == '!' { TRUTHS } else { NUMBERS };
            (sign.to_string(), types.iter().map(|&ty| takes.contains(&ty).then_some(ty)).collect())
        });
        let singles: Vec<_> = types.iter().map(|&ty| [ty]).collect();
        [
            self.table(
                ["left", "right"],
                &pairs,
                grouped(binary).into_iter().chain([assignment]).collect(),
            ),
            self.table(["operand"], &singles, grouped(prefixes)),
        ]
        .join("\n")
    }

    fn symbol(&self, op: BinaryOp) -> &'static str {
        match op {
            BinaryOp::And if self.spells_as_c => "&&",
            BinaryOp::Or if self.spells_as_c => "||",
            BinaryOp::Ne if self.spells_as_c => "!=",
            _ => op.symbol(),
        }
    }

    fn table<const N: usize>(
        &self,
        names: [&str; N],
        rows: &[[Type; N]],
        columns: Vec<Column>,
    ) -> String {
        let spell = |ty: Type| self.rules.dialect.type_name(ty);
        let mut table = Table::new(&[]);
        table.row(names.into_iter().chain(columns.iter().map(|(operators, _)| operators.as_str())));
        for (index, row) in rows.iter().enumerate() {
            let answers = columns.iter().map(|(_, answers)| answers[index].map_or("error", spell));
            table.row(row.map(spell).into_iter().chain(answers));
        }
        table.render()
    }
}

/// Joins the columns that have the same answers.
fn grouped(columns: impl Iterator<Item = Column>) -> Vec<Column> {
    let mut groups: Vec<Column> = Vec::new();
    for (operator, answers) in columns {
        match groups.iter_mut().find(|(_, known)| *known == answers) {
            Some((operators, _)) => operators.extend([" ", &operator]),
            None => groups.push((operator, answers)),
        }
    }
    groups
}
