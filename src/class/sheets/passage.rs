//! The part of a translation that one sheet is about.
//!
//! Invariant: a passage holds whole statements. It holds the numbers of their steps, which are the
//! same under any map.

use std::collections::{BTreeSet, HashSet};
use std::ops::{Range, RangeInclusive};

use quadrille_vm::QuadId;
use quadrille_vm::view::translation::{Action, StepView, Translation};

/// The most lines with a semantic action that a page has room for.
pub const MOST_LINES: usize = 28;

/// Some statements, as runs of steps. Lines make several runs if they are not translated in the
/// order of the text, as when a global's initialiser stands before a function.
#[derive(Clone, Debug, Default)]
pub struct Passage {
    pub runs: Vec<Range<usize>>,
}

impl Passage {
    fn of(run: Range<usize>) -> Passage {
        Passage { runs: Vec::from([run]) }
    }

    pub fn whole(translation: &Translation) -> Passage {
        Passage::of(0..translation.step_count())
    }

    /// The statements that touch `lines`. If it is to be `closed`, it goes on until their jumps
    /// are filled.
    pub fn on(translation: &Translation, lines: &RangeInclusive<u32>, closed: bool) -> Passage {
        let (mut passage, mut open) = (Passage::default(), HashSet::new());
        for statement in statements(translation, 0) {
            let steps = || statement.clone().map(|index| translation.step(index));
            if open.is_empty() && !in_place(steps()).any(|step| lines.contains(&step.line())) {
                continue;
            }
            for step in steps().filter(|_| closed) {
                open.extend(step.emitted().filter(|&quad| step.is_open(quad)));
                for (quad, _) in step.fills() {
                    open.remove(&quad);
                }
            }
            match passage.runs.last_mut() {
                Some(run) if run.end == statement.start => run.end = statement.end,
                _ => passage.runs.push(statement),
            }
        }
        passage
    }

    /// The program, cut into whole lines that make at most `most_quads`. Each piece fills all its
    /// own jumps and no others. A statement that is too long is cut inside.
    pub fn pieces(translation: &Translation, most_quads: usize) -> Vec<Passage> {
        let (mut pieces, mut covered) = (Vec::new(), 0);
        for Range { start, .. } in statements(translation, 0) {
            if start >= covered
                && starts_line(translation, start)
                && let Some(end) = piece_end(translation, start, most_quads)
            {
                pieces.push(Passage::of(start..end));
                covered = end;
            }
        }
        pieces
    }

    pub fn steps<'a>(&self, translation: &'a Translation) -> impl Iterator<Item = StepView<'a>> {
        self.runs.iter().cloned().flatten().map(|index| translation.step(index))
    }

    pub fn quads(&self, translation: &Translation) -> impl Iterator<Item = QuadId> {
        self.steps(translation).flat_map(StepView::emitted)
    }

    pub fn holds(&self, step: usize) -> bool {
        let run = self.runs.partition_point(|run| run.end <= step);
        self.runs.get(run).is_some_and(|run| run.start <= step)
    }

    /// Each run, as a passage of its own.
    pub fn parts(&self) -> impl Iterator<Item = Passage> {
        self.runs.iter().cloned().map(Passage::of)
    }

    /// The lines that its steps are on.
    pub fn lines(&self, translation: &Translation) -> BTreeSet<u32> {
        let mut lines = BTreeSet::new();
        for run in &self.runs {
            for statement in statements(translation, run.start).take_while(|it| it.end <= run.end) {
                let steps = statement.map(|index| translation.step(index));
                lines.extend(in_place(steps).map(StepView::line));
            }
        }
        lines
    }
}

/// The steps of each statement, from the one that starts at step `first`. The head of a compound
/// statement, its `else` and its end each count as one.
pub fn statements(translation: &Translation, first: usize) -> impl Iterator<Item = Range<usize>> {
    let count = translation.step_count();
    let from = move |start: usize| {
        let next = (start + 1..count).find(|&index| translation.step(index).starts_statement());
        (start < count).then(|| start..next.unwrap_or(count))
    };
    std::iter::successors(from(first), move |statement| from(statement.end))
}

/// The steps of a statement whose tokens are its own. A call of a function that comes later also
/// declares that function, at the tokens of its header.
fn in_place<'a>(steps: impl Iterator<Item = StepView<'a>>) -> impl Iterator<Item = StepView<'a>> {
    let (declarations, code): (Vec<_>, Vec<_>) =
        steps.partition(|step| matches!(step.action(), Action::Declare | Action::Function));
    if code.is_empty() { declarations } else { code }.into_iter()
}

/// Whether no code comes before step `index` on its line.
fn starts_line(translation: &Translation, index: usize) -> bool {
    let step = translation.step(index);
    step.before().is_none_or(|last| last.action() == Action::Main || last.line() != step.line())
}

/// Where the longest piece that starts at step `start` ends, if there is one.
fn piece_end(translation: &Translation, start: usize, most_quads: usize) -> Option<usize> {
    let (mut quads, mut open, mut loops, mut end) = (0, HashSet::new(), 0, None);
    let mut has_header = false;
    for statement in statements(translation, start).take(MOST_LINES) {
        for step in statement.clone().map(|index| translation.step(index)) {
            match step.action() {
                Action::Loop => loops += 1,
                Action::EndLoop if loops == 0 => return end,
                Action::EndLoop => loops -= 1,
                Action::Function => has_header = true,
                Action::EndFunction if !has_header => return end,
                Action::Start | Action::End | Action::Extern => return end,
                _ => {}
            }
            quads += step.emitted().len();
            open.extend(step.emitted().filter(|&quad| step.is_open(quad)));
            if quads > most_quads || !step.fills().all(|(quad, _)| open.remove(&quad)) {
                return end;
            }
        }
        if open.is_empty() && loops == 0 && starts_line(translation, statement.end) {
            end = Some(statement.end);
        }
    }
    end
}
