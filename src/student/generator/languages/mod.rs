//! What the generator knows of each language.

mod ferlu;
mod patito;
mod simplanplus;
mod tds;

use fastrand::Rng;

use super::Case;
use super::examples::Examples;
use super::features::{Construct, Construct::*, Features};
use super::make::{Generator, Mistake};
use super::printer::Printer;
use super::tree::{Expr, Op, Program, Stmt, Type};
use crate::Lang;

/// The languages that programs are made in.
pub const LANGUAGES: &[Language] = &[
    ferlu::LANGUAGE,
    tds::WRAPPED,
    simplanplus::LANGUAGE,
    patito::LANGUAGE,
    tds::BARE,
    tds::STRICT_2026,
];

/// What every language has, unless its `lacks` says otherwise.
#[rustfmt::skip]
const COMMON: &[Construct] = &[
    Variables(Type::Int), Returns(Type::Int), Print(Type::Bool), Locals, Procedures, Parameters,
    ManyParameters, Return, EarlyReturn, If, Else, EmptyBlock, DroppedResult, IntDivision,
    BoolEquality, Parentheses, NegativeConstant, NegatedVariable, NegatedExpression, CallAsValue,
    Operator(Op::Add), Operator(Op::Sub), Operator(Op::Mul), Operator(Op::Div), Operator(Op::Lt),
    Operator(Op::Le), Operator(Op::Gt), Operator(Op::Ge), Operator(Op::Eq), Operator(Op::Ne),
];

/// A language, or one edition of it.
pub struct Language {
    /// What to compile its programs as.
    pub lang: Lang,
    /// What it has beyond [`COMMON`]. A variable of any of its types can be printed.
    pub(super) constructs: &'static [Construct],
    pub(super) lacks: &'static [Construct],
    /// What its course demands of every compiler, so that no file need show it.
    pub(super) basics: &'static [Construct],
    /// What its teams rule on differently, beyond what all do.
    pub(super) disputed: &'static [Construct],
    /// Pairs of types: no team takes the first where the second is wanted.
    pub(super) clashes: &'static [(Type, Type)],
    /// The mistakes that it does not have, or that some of its teams allow.
    pub(super) excused: &'static [Mistake],
    /// The constructs that leave no trace in the typed tree, each with a pattern of tokens.
    pub(super) signs: &'static [(Construct, &'static str)],
    /// Patterns that tell its editions apart, where one program cannot mix their spellings.
    pub(super) editions: &'static [&'static str],
    pub(super) main_is_a_function: bool,
    /// A program that shows the core of it, for when no files are given.
    pub(super) model: &'static str,
    /// Whether a program may spell a thing in several ways. If not, it follows the model.
    pub(super) mixes_spellings: bool,
    pub(super) syntax: Syntax,
}

/// How a language is spelt.
pub(super) struct Syntax {
    pub program: fn(&mut Printer, &Program) -> String,
    /// Any statement but an assignment or a call.
    pub statement: fn(&mut Printer, &Stmt) -> String,
    /// A constant or a read, if it is not spelt as usual.
    pub leaf: fn(&mut Printer, &Expr) -> Option<String>,
    pub symbol: fn(Op) -> &'static str,
}

impl Language {
    pub(super) fn of(lang: Lang) -> Option<&'static Language> {
        let all = || LANGUAGES.iter().chain([&tds::REPORT]);
        all().find(|it| it.lang == lang).or_else(|| all().find(|it| it.lang.is_edition_of(lang)))
    }

    /// A large program that may use all of the language. The same seed gives the same case.
    pub fn generate(&'static self, seed: u64) -> Case {
        let (features, mut rng) = (self.features(), Rng::with_seed(seed));
        let model = (!self.mixes_spellings).then(|| Examples::of(self.lang, self.model));
        let mut printer = Printer::new(self, &features, model.as_ref(), rng.fork());
        let mut generator = Generator::new(self, &features, rng);
        let tree = generator.program();
        Case {
            lang: self.lang,
            extension: self.extension().to_owned(),
            source: printer.program(&tree),
            input: generator.input(),
            mistake: None,
            tree,
            edition: usize::MAX,
            error: None,
        }
    }

    pub(super) fn extension(&self) -> &'static str {
        let editions = Lang::all().filter(|other| other.is_edition_of(self.lang));
        editions.flat_map(|edition| edition.row().extensions).next().unwrap_or(&"")
    }

    fn features(&self) -> Features {
        let mut features = Features::default();
        for &construct in COMMON.iter().chain(self.constructs) {
            features.add(&[construct]);
            if let Variables(ty) = construct {
                features.add(&[Print(ty), Literal(ty)]);
            }
        }
        features.remove(self.lacks);
        features
    }

    /// The things worth telling a person that a test has left out, each with the constructs of
    /// which any one shows it.
    pub(super) fn notable(&self) -> Vec<(String, Vec<Construct>)> {
        let named: [(&str, &[Construct]); 14] = [
            ("printing", &[Print(Type::Int), ShownResult]),
            ("input", &[Read(Type::Int), Read(Type::Float)]),
            ("floats", &[Variables(Type::Float)]),
            ("arrays", &[Vectors, Matrices]),
            ("conditionals", &[If]),
            ("second branches", &[Else]),
            ("loops", &[While, DoWhile, Count]),
            ("functions", &[Procedures, CallAsValue]),
            ("parameters", &[Parameters]),
            ("`var` parameters", &[References]),
            ("local variables", &[Locals]),
            ("parentheses", &[Parentheses]),
            ("signs", &[NegativeConstant, NegatedVariable, NegatedExpression]),
            ("`!`", &[Not]),
        ];
        let operator = |op| (format!("`{}`", (self.syntax.symbol)(op)), vec![Operator(op)]);
        let named = named.map(|(name, constructs)| (name.to_owned(), constructs.to_vec()));
        let features = self.features();
        let all = named.into_iter().chain(Op::ALL.map(operator));
        all.filter(|(_, constructs)| features.has(constructs[0])).collect()
    }
}
