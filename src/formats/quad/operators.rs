//! The operators by name, and the fields that each takes.

use std::ops::RangeInclusive;

/// How each operator is written, by its number. A field in brackets may be left out.
const FORMS: [&str; 47] = [
    "+ x y result",
    "- x y result",
    "/ x y result",
    "* x y result",
    "> x y result",
    "< x y result",
    ">= x y result",
    "<= x y result",
    "== x y result",
    "<> x y result",
    "& x y result",
    "| x y result",
    "= x _ result",
    "PARAMETER x _ [param0]",
    "GotoF condition _ label",
    "GOSUB function _ [label]",
    "GOTO _ _ label",
    "ERA function _ _",
    "ENDFUNC",
    "write _ _ x",
    "read _ _ variable",
    "RETURN [cell] _ x",
    "END",
    "VER index low high",
    "THIS [int] [float] [char]",
    "% x y result",
    "! x _ result",
    "GotoT condition _ label",
    "put _ _ x",
    "writeb _ _ x",
    "FAIL [x] [y] \"message\"",
    "CHECK x limit \"message\"",
    "LOADB &bytes offset result",
    "LOADW &bytes offset result",
    "STOREB x &bytes offset",
    "STOREW x &bytes offset",
    "JUMP _ _ index",
    "ALLOC slots _ result",
    "GET cell slot result",
    "SET x cell slot",
    "TAG x _ result",
    "UNBOX x _ result",
    "GROW cell x result",
    "CALL _ _ location",
    "TAILCALL _ _ location",
    "putc _ _ x",
    "TRUNC x _ result",
];

/// What students' compilers call some of them.
const OTHER_NAMES: [(&str, &str); 8] = [
    ("!=", "<>"),
    ("&&", "&"),
    ("||", "|"),
    (":=", "="),
    ("PARAM", "PARAMETER"),
    ("GotoV", "GotoT"),
    ("print", "write"),
    ("ENDPROC", "ENDFUNC"),
];

/// An operator's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator(pub u8);

impl Operator {
    pub fn all() -> impl Iterator<Item = Operator> {
        (0..FORMS.len() as u8).map(Operator)
    }

    /// The operator with this name, in either case, or this number.
    pub fn named(word: &str) -> Option<Operator> {
        let other = OTHER_NAMES.iter().find(|(other, _)| other.eq_ignore_ascii_case(word));
        let (name, number) = (other.map_or(word, |(_, ours)| ours), word.parse());
        Operator::all().find(|op| op.name().eq_ignore_ascii_case(name) || number == Ok(op.0))
    }

    pub fn name(self) -> &'static str {
        self.form().split(' ').next().unwrap_or_default()
    }

    pub fn form(self) -> &'static str {
        FORMS[usize::from(self.0)]
    }

    /// What its form calls each field that it uses.
    pub fn roles(self) -> impl Iterator<Item = &'static str> {
        self.form().split(' ').skip(1).filter(|&field| field != "_")
    }

    /// How many fields it uses.
    pub fn fields(self) -> RangeInclusive<usize> {
        self.roles().filter(|field| !field.starts_with('[')).count()..=self.roles().count()
    }

    /// Whether all its operands are dynamic.
    pub fn is_dynamic(self) -> bool {
        (37..=44).contains(&self.0)
    }
}
