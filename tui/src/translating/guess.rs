//! Predict, then see: what a step can be asked about, and how an answer differs from it.

use quadrille_vm::view::QuadRow;
use quadrille_vm::view::translation::StepView;
use quadrille_vm::{Field, Notation, Program, QuadId, excerpt};

/// A step that emits more quads than this is a stand-in's, which nobody writes by hand.
const MOST_QUADS: usize = 4;

/// Something about a step that has not been shown yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// What this quad is.
    Quad(QuadId),
    /// Where this open jump goes.
    Target(QuadId),
}

/// The questions about one step.
pub struct Quiz {
    pub step: usize,
    questions: Vec<Question>,
    /// For each answer so far, whether it was right, and that in words.
    pub verdicts: Vec<(bool, String)>,
}

impl Quiz {
    /// None if `step` neither emits nor fills.
    pub fn new(step: StepView<'_>) -> Option<Quiz> {
        let quads = step.emitted().filter(|_| step.emitted().len() <= MOST_QUADS);
        // The jumps that one step fills all get the same target.
        let target = step.fills().next().map(|(jump, _)| Question::Target(jump));
        let questions: Vec<_> = quads.map(Question::Quad).chain(target).collect();
        if questions.is_empty() {
            return None;
        }
        Some(Quiz { step: step.index, questions, verdicts: Vec::new() })
    }

    /// The first that has no answer yet.
    pub fn question(&self) -> Option<Question> {
        self.questions.get(self.verdicts.len()).copied()
    }
}

impl Question {
    pub fn words(self, program: &Program) -> String {
        match self {
            Question::Quad(quad) => format!("Quad {} will be", program.quad_number(quad)),
            Question::Target(jump) => format!("Quad {} will jump to", program.quad_number(jump)),
        }
    }

    /// Whether `guess` is what `step` does, and what differs if not.
    pub fn judge(self, step: StepView<'_>, guess: &str) -> (bool, String) {
        let (guessed, number) = (words(guess), |quad| step.program().quad_number(quad));
        let (truth, differences) = match self {
            Question::Quad(quad) => (
                format!("quad {} is {}", number(quad), step.code(quad, Notation::Names)),
                differences(step, quad, &guessed),
            ),
            Question::Target(jump) => {
                let target =
                    number(step.program().quad(jump).target().unwrap_or_default()).to_string();
                let said = (guessed != [target.as_str()])
                    .then(|| format!("you said {}", excerpt(guess.trim(), 20)));
                (format!("quad {} jumps to {target}", number(jump)), Vec::from_iter(said))
            }
        };
        if guessed.is_empty() {
            (false, format!("No guess: {truth}."))
        } else if differences.is_empty() {
            (true, format!("Right: {truth}."))
        } else {
            (false, format!("No, {truth}: {}.", differences.join("; ")))
        }
    }
}

/// How the operator and the fields in `guessed` differ from those of `quad`. A cell may be given by
/// name or by address, and an open target as `?`, as what it will be, or not at all.
fn differences(step: StepView<'_>, quad: QuadId, guessed: &[&str]) -> Vec<String> {
    let row = QuadRow::new(step.program(), quad);
    let Some((operator, guessed)) = guessed.split_first() else { return Vec::new() };
    if !operator.eq_ignore_ascii_case(row.operator()) {
        return vec![format!("the operator is {}, not {}", row.operator(), excerpt(operator, 20))];
    }
    let mut guessed = guessed.iter().filter(|word| !matches!(**word, "_" | "-"));
    let mut differences = Vec::new();
    let roles = ["first operand", "second operand", "result"];
    for (field, role) in
        row.fields().into_iter().zip(roles).filter(|(field, _)| *field != Field::Empty)
    {
        let spellings =
            [Notation::Names, Notation::Addresses].map(|notation| row.field(field, notation));
        let is_target = matches!(field, Field::Quad(_));
        let (role, name) = (if is_target { "target" } else { role }, excerpt(&spellings[0], 20));
        match guessed.next() {
            Some(word) if spellings.iter().any(|spelling| spelling == word) => {}
            None | Some(&"?") if is_target && step.is_open(quad) => {}
            Some(_) if is_target && step.is_open(quad) => {
                differences.push("the target is not known yet".to_owned())
            }
            Some(word) => {
                differences.push(format!("the {role} is {name}, not {}", excerpt(word, 20)))
            }
            None => differences.push(format!("the {role} is missing")),
        }
    }
    differences
        .extend(guessed.next().map(|word| format!("{} is one field too many", excerpt(word, 20))));
    differences
}

/// The words of `+ a b t0` or `(+, a, b, t0)`. Quotes keep a word whole.
fn words(guess: &str) -> Vec<&str> {
    let guess = guess.trim();
    let inside = guess.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(guess);
    let (mut quote, mut is_escaped) = (None, false);
    let separates = |c: char| {
        if !is_escaped && quote == Some(c) {
            quote = None;
        } else if quote.is_none() && matches!(c, '"' | '\'') {
            quote = Some(c);
        }
        is_escaped = c == '\\' && !is_escaped;
        quote.is_none() && (c == ',' || c.is_whitespace())
    };
    inside.split(separates).filter(|word| !word.is_empty()).collect()
}

#[test]
fn a_guess_may_be_written_as_on_the_board() {
    assert_eq!(words(" (+, a, (t1), t2) "), ["+", "a", "(t1)", "t2"]);
    assert_eq!(words(r#"write "a, \"b\"" ' '"#), ["write", r#""a, \"b\"""#, "' '"]);
}
