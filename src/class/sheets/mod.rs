//! The sheets of `quadrille exercise`: questions on a recorded translation, and their keys.
//!
//! `passage` chooses the statements that a sheet is about. A file for each [`Topic`] sets its
//! questions on a `paper`, with what is `given` to solve them, and `write` gives that its format.
//!
//! Invariant: every answer is read off the generator's own steps, under the map that its sheet states.

mod addresses;
mod cells;
mod given;
mod jumps;
mod paper;
mod passage;
mod quads;
mod source;
mod stacks;
mod write;

use std::collections::HashSet;
use std::ops::RangeInclusive;

use quadrille_vm::view::translation::Translation;
use quadrille_vm::{Notation, Program, Quad, QuadId, printable};

use super::exercise::rank;
use super::trace::Format;
use super::words::{self, Locale, Phrase};
use crate::Compiled;
use paper::Paper;
use passage::Passage;
use source::Source;

/// The most copies of one exercise.
const MOST_COPIES: usize = 500;
/// The most text that the copies may have between them, since each may need a translation.
const MOST_TEXT: usize = 32 << 20;

/// What an exercise asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Topic {
    /// Write the quads of some lines
    Quads,
    /// Fill in the targets of the jumps
    Jumps,
    /// Give the addresses of the variables, constants and temporaries
    Addresses,
    /// Draw the stacks at some points of the translation
    Stacks,
}

impl Topic {
    fn title(self) -> Phrase {
        match self {
            Topic::Quads => words::QUADS,
            Topic::Jumps => words::JUMPS_TITLE,
            Topic::Addresses => words::ADDRESSES_TITLE,
            Topic::Stacks => words::STACKS_TITLE,
        }
    }

    /// What a passage must have, for there to be a question.
    fn needs(self) -> &'static str {
        match self {
            Topic::Quads => "statement that makes a quad",
            Topic::Jumps => "jump to fill in",
            Topic::Addresses => "variable, constant or temporary",
            Topic::Stacks => "operand or operator to push",
        }
    }
}

/// Which sheets to make, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sheets {
    /// What they ask for.
    pub topic: Topic,
    /// The lines to ask about. Without them, a sheet has as much of the program as suits a page.
    pub lines: Option<RangeInclusive<u32>>,
    /// Makes every choice. The same seed gives the same sheets, on any machine.
    pub seed: u64,
    /// How many different sheets there are.
    pub copies: usize,
    /// Whether to make their key instead.
    pub answers: bool,
    /// How operands are spelled.
    pub notation: Notation,
    /// The heading, in place of the topic and the file's name.
    pub title: Option<String>,
    /// The language of the fixed words.
    pub locale: Locale,
    /// The form of the document.
    pub format: Format,
}

/// What one sheet asks about.
struct Question {
    passage: Passage,
    /// The steps after which the stacks are wanted.
    points: Vec<usize>,
}

/// Sets one sheet.
#[derive(Clone, Copy)]
struct Setter<'a> {
    translation: &'a Translation,
    program: &'a Program,
    passage: &'a Passage,
    notation: Notation,
    locale: Locale,
}

impl Sheets {
    /// One sheet, in English, as text.
    pub fn new(topic: Topic) -> Sheets {
        Sheets {
            topic,
            lines: None,
            seed: 0,
            copies: 1,
            answers: false,
            notation: Notation::Names,
            title: None,
            locale: Locale::default(),
            format: Format::Text,
        }
    }

    /// All the copies, or their key, as one document; or a line that says why there is none.
    pub fn make(&self, compiled: &Compiled) -> Result<String, String> {
        let translation = compiled.translation()?;
        let (name, size) = (printable(translation.file().name()), translation.file().text().len());
        let most = (MOST_TEXT / size.max(1)).clamp(1, MOST_COPIES);
        if !(1..=most).contains(&self.copies) {
            return Err(format!("{name} can have from 1 to {most} copies"));
        }
        let questions = self.questions(&translation);
        if questions.is_empty() {
            return Err(self.nothing_to_ask(&translation));
        }
        let mut papers = self.papers(compiled, translation, &questions)?;
        for (paper, number) in papers.iter_mut().zip(1..).filter(|_| self.copies > 1) {
            paper.copy = Some(self.locale.fill(words::COPY, &[&number]));
        }
        let finish = if self.answers { Paper::key } else { Paper::without_answers };
        let papers: Vec<_> = papers.into_iter().map(finish).collect();
        let usual = || format!("{}: {name}", self.locale.say(self.topic.title()));
        Ok(write::document(self, &self.title.clone().unwrap_or_else(usual), &papers))
    }

    /// The questions worth setting, in the order that the seed gives them.
    fn questions(&self, translation: &Translation) -> Vec<Question> {
        let weigh = |passage: Passage| (self.weight(translation, &passage), passage);
        let mut passages: Vec<_> = self.passages(translation).into_iter().map(weigh).collect();
        if self.lines.is_none() && passages.iter().all(|(weight, _)| *weight == 0) {
            passages = vec![weigh(Passage::whole(translation))];
        }
        // Copies should be about as hard as each other.
        let best = passages.iter().map(|(weight, _)| *weight).max().unwrap_or_default();
        passages.retain(|(weight, _)| *weight > 0 && 3 * weight >= 2 * best);
        let questions = passages.into_iter().flat_map(|(_, passage)| {
            let groups = match self.topic {
                Topic::Stacks => stacks::groups(translation, &passage, self.seed),
                _ => vec![Vec::new()],
            };
            let question = move |points| Question { passage: passage.clone(), points };
            groups.into_iter().take(self.copies).map(question)
        });
        shuffled(questions.collect(), self.seed)
    }

    fn passages(&self, translation: &Translation) -> Vec<Passage> {
        if let Some(lines) = &self.lines {
            return vec![Passage::on(translation, lines, self.topic == Topic::Jumps)];
        }
        // Copies of `quads` take short pieces, so that more of them differ in their statements.
        let (whole, quads) = (Passage::whole(translation), translation.program.quads().len());
        let (fits_a_page, quads_of_a_piece) = match self.topic {
            Topic::Quads if self.copies > 1 => (false, 10),
            Topic::Quads => (quads <= 27, 20),
            Topic::Jumps => (quads <= 32, 30),
            Topic::Addresses => (cells::count(translation, &whole) <= 30, 14),
            Topic::Stacks => (false, 14),
        };
        if fits_a_page && whole.lines(translation).len() <= passage::MOST_LINES {
            return vec![whole];
        }
        Passage::pieces(translation, quads_of_a_piece)
    }

    /// How much there is to ask about `passage`. What even an empty program has does not count.
    fn weight(&self, translation: &Translation, passage: &Passage) -> usize {
        let says_something = |&quad: &QuadId| match translation.program.quad(quad) {
            Quad::Goto { target } => (quad, target) != (QuadId(0), QuadId(1)),
            _ => quad.0 + 1 < translation.quads().end.0,
        };
        match self.topic {
            Topic::Quads => passage.quads(translation).filter(says_something).count(),
            Topic::Jumps => jumps::asked(translation, passage).filter(says_something).count(),
            Topic::Addresses => cells::count(translation, passage),
            Topic::Stacks => stacks::interest(translation, passage),
        }
    }

    /// A paper for each copy, no two with the same answers. When the questions run out they are set
    /// again, under a map that has been moved, so that the numbers in their answers change.
    fn papers(
        &self,
        compiled: &Compiled,
        mut translation: Translation,
        questions: &[Question],
    ) -> Result<Vec<Paper>, String> {
        let (map, source) = (translation.program.map, Source::new(compiled, &translation));
        let (mut papers, mut seen) = (Vec::new(), HashSet::new());
        for round in 1.. {
            let had = papers.len();
            for question in questions {
                let paper = self.paper(&translation, &source, question);
                if seen.insert(paper.answers()) {
                    papers.push(paper);
                }
                if papers.len() == self.copies {
                    return Ok(papers);
                }
            }
            let moved = map.moved(1000 * round, 3 * round).filter(|_| papers.len() > had);
            let Some(Ok(again)) = moved.map(|map| compiled.translation_under(map)) else { break };
            translation = again;
        }
        Err(format!(
            "there is too little to ask for {} different sheets, only for {}: choose fewer copies, or more lines",
            self.copies,
            papers.len()
        ))
    }

    fn paper(&self, translation: &Translation, source: &Source, question: &Question) -> Paper {
        let (Question { passage, points }, program) = (question, &translation.program);
        let setter =
            Setter { translation, program, passage, notation: self.notation, locale: self.locale };
        let mut paper = match self.topic {
            Topic::Quads => setter.quads(),
            Topic::Jumps => setter.jumps(),
            Topic::Addresses => setter.addresses(),
            Topic::Stacks => setter.stacks(points),
        };
        paper.given.retain(|table| !table.rows.is_empty());
        paper.source = source.of(translation, passage, points);
        paper
    }

    fn nothing_to_ask(&self, translation: &Translation) -> String {
        let (file, needs) = (translation.file(), self.topic.needs());
        let (name, count) = (printable(file.name()), file.line_count());
        match self.lines {
            None => format!("there is nothing to ask: {name} has no {needs}"),
            Some(_) => format!(
                "there is nothing to ask: those lines have no {needs}; choose others of the {count} in {name}"
            ),
        }
    }
}

/// `items`, in the order that `seed` gives them.
fn shuffled<T>(items: Vec<T>, seed: u64) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().enumerate().collect();
    items.sort_by_cached_key(|&(index, _)| rank(seed, index));
    items.into_iter().map(|(_, item)| item).collect()
}
