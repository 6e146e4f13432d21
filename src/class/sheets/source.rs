//! The program's text, as a sheet shows it: without its comments, which may hold the answers.

use std::collections::BTreeSet;

use quadrille_vm::SourceFile;
use quadrille_vm::view::translation::Translation;

use super::passage::Passage;
use super::stacks::MARKS;
use crate::Compiled;
use crate::class::page::legible;

pub struct Source {
    /// The text with blanks in place of its comments, so every token is where it was.
    file: SourceFile,
    /// The lines on which something is translated.
    active: BTreeSet<u32>,
}

impl Source {
    pub fn new(compiled: &Compiled, translation: &Translation) -> Source {
        let mut text = translation.file().text().as_bytes().to_vec();
        for comment in compiled.comments() {
            for byte in text[comment.range()].iter_mut().filter(|byte| **byte != b'\n') {
                *byte = b' ';
            }
        }
        Source {
            file: SourceFile::new("", String::from_utf8_lossy(&text)),
            active: Passage::whole(translation).lines(translation),
        }
    }

    /// The lines of `passage`, with a mark after the token of each of the `points`.
    pub fn of(
        &self,
        translation: &Translation,
        passage: &Passage,
        points: &[usize],
    ) -> Vec<(u32, String)> {
        let ends = points.iter().map(|&point| translation.step(point).span().end as usize);
        let mut marks: Vec<_> = ends.zip(MARKS).collect();
        marks.sort_unstable();
        let marked = |number| {
            let (range, mut line) =
                (self.file.line_range(number), self.file.line(number).to_owned());
            for &(end, mark) in marks.iter().rev() {
                if range.start < end && end <= range.end {
                    line.insert(end - range.start, mark);
                }
            }
            (number, legible(line.trim_end()))
        };
        let mut lines: Vec<_> =
            self.numbers(translation, passage).into_iter().map(marked).collect();
        lines.retain(|(_, line)| !line.is_empty());
        let indent = |(_, line): &(u32, String)| line.len() - line.trim_start_matches(' ').len();
        let margin = lines.iter().map(indent).min().unwrap_or_default();
        lines.into_iter().map(|(number, line)| (number, line[margin..].to_owned())).collect()
    }

    /// Its own lines, and those between them that are no other statement's, such as a lone brace.
    fn numbers(&self, translation: &Translation, passage: &Passage) -> BTreeSet<u32> {
        let own = passage.lines(translation);
        if own == self.active {
            return (1..=self.file.line_count()).collect();
        }
        let (mut numbers, last) = (own.clone(), own.last().copied().unwrap_or_default());
        for line in own {
            numbers.extend((line + 1..last).take_while(|line| !self.active.contains(line)));
        }
        numbers
    }
}
