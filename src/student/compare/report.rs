//! The report: the two lists under the source's lines, then the difference, then what the runs showed.

use quadrille_vm::view::Table;
use quadrille_vm::{SourceFile, Stop, excerpt, printable};

use super::differences::{Difference, Kind};
use super::dump::Dump;
use super::lists::Lists;
use super::rows::{Meaning, Row};
use super::verdict::{Agreement, Parting, Verdict};

/// A longer table is cut to the lines round the difference.
const LONGEST_TABLE: usize = 60;
const LINES_AROUND: usize = 12;
/// How many other differences are told.
const OTHERS_TOLD: usize = 3;

pub struct Report<'a> {
    pub lists: Lists<'a>,
    pub differences: &'a [Difference],
    pub named: Option<Difference>,
    pub verdict: &'a Verdict,
}

impl Report<'_> {
    /// The student's number for the quad that it names, and that quad's place in the table.
    fn focus(&self) -> Option<(u32, usize)> {
        let Lists { theirs, alignment, .. } = self.lists;
        let row = match (self.named, self.verdict) {
            (Some(named), _) => return Some((self.lists.blamed(named.kind), named.place)),
            (None, Verdict::CannotRun(fault)) => fault.row,
            (None, Verdict::Part(parting)) => parting.row?,
            (None, Verdict::Agree(_)) => return None,
        };
        Some((theirs[row].number, alignment.their_places[row]))
    }

    pub fn quad(&self) -> Option<u32> {
        self.focus().map(|(number, _)| number)
    }

    pub fn text(&self, dump: &Dump, file: &SourceFile, whole_table: bool) -> String {
        let mut lines = vec![self.table(whole_table)];
        if let Some(named) = self.named {
            let heading = match self.verdict {
                Verdict::Agree(_) if named.is_real => "A difference",
                Verdict::Agree(_) => "A difference of form",
                _ => "The mistake",
            };
            lines.push(format!("{heading}: {}.", self.lists.sentence(named.kind)));
            lines.push(format!("  at {}", self.whereabouts(named, file)));
        }
        lines.extend(self.others());
        match self.verdict {
            Verdict::CannotRun(fault) => {
                let number = self.lists.theirs[fault.row].number;
                lines.push(match self.named.map(|named| named.kind.row()) {
                    Some(Ok(row)) if row == fault.row => "Your quads cannot run.".to_owned(),
                    _ => {
                        let reason = printable(&fault.reason);
                        format!("Your quads cannot run: quad {number} {reason}.")
                    }
                });
            }
            Verdict::Part(parting) => lines.extend(self.parting(parting)),
            Verdict::Agree(agreement) => lines.extend(self.agreement(agreement)),
        }
        let is_assumed = |(row, written): (&Row, &Row)| {
            row.reads.iter().zip(&written.reads).any(|(term, written)| {
                matches!((term.meaning, written.meaning), (Meaning::Constant(_), Meaning::Unknown))
                    && term.number().is_some()
            })
        };
        if self.lists.theirs.iter().zip(&dump.rows).any(is_assumed) {
            lines.push("There is no table of constants, so yours are taken to be ours.".to_owned());
        }
        if dump.is_taken_from_one {
            lines.push("Your quads have no numbers, and are taken to count from 1.".to_owned());
            lines.push("If they count from 0, your jumps go one too far.".to_owned());
        }
        lines.join("\n") + "\n"
    }

    fn table(&self, whole: bool) -> String {
        let Lists { program, theirs, ours, alignment, .. } = self.lists;
        let count = alignment.pairs.len();
        let focus = self.focus().map(|(_, place)| place);
        let places = match focus.unwrap_or(0) {
            _ if whole || count <= LONGEST_TABLE => 0..count,
            place => place.saturating_sub(LINES_AROUND)..(place + LINES_AROUND + 1).min(count),
        };
        let mut table = Table::new(&[1, 7]).unindented();
        table.row(["", "", "yours", "", "", "", "|", "", "ours"]);
        let (mut line, source) = (0, &program.files()[0]);
        for place in places.clone() {
            let pair = alignment.pairs[place];
            // What their machine does by itself would only be noise.
            if pair.theirs.is_none() && pair.ours.is_some_and(|quad| ours[quad].is_optional) {
                continue;
            }
            if self.lists.line_at(place) != line && (pair.ours.is_some() || line == 0) {
                line = self.lists.line_at(place);
                table.line(format!("# {line} | {}", excerpt(source.line(line).trim(), 72)));
            }
            let difference = self.differences.binary_search_by_key(&place, |it| it.place);
            let mark = match difference.map(|at| self.differences[at].is_real) {
                _ if focus == Some(place) => ">",
                Ok(true) => "!",
                Ok(false) => "~",
                Err(_) => " ",
            };
            let cells = |row: Option<&Row>| match row {
                Some(row) => [&[format!("{}:", row.number)], &row.spelling[..]].concat(),
                None => vec![String::new(); 5],
            };
            let (their, our) =
                (pair.theirs.map(|row| &theirs[row]), pair.ours.map(|quad| &ours[quad]));
            table.row(
                [vec![mark.to_owned()], cells(their), vec!["|".to_owned()], cells(our)].concat(),
            );
        }
        if places.len() < count {
            table.line(format!("({} more lines: --all shows them)", count - places.len()));
        }
        table.render()
    }

    fn whereabouts(&self, named: Difference, file: &SourceFile) -> String {
        let Lists { program, theirs, alignment, .. } = self.lists;
        let row = &theirs[alignment.row_from(named.place).min(theirs.len() - 1)];
        let [source, dump] = [&program.files()[0], file].map(|file| printable(file.name()));
        let (line, dump_line) = (self.lists.line_at(named.place), file.line_of(row.span.start));
        format!("{source}:{line} and {dump}:{dump_line}")
    }

    fn others(&self) -> Vec<String> {
        let is_other =
            |it: &&Difference| it.is_real && Some(it.place) != self.named.map(|it| it.place);
        let others: Vec<_> = self.differences.iter().filter(is_other).collect();
        let told = others.iter().take(OTHERS_TOLD);
        let mut lines: Vec<_> =
            told.map(|other| format!("Also, {}.", self.lists.sentence(other.kind))).collect();
        if others.len() > OTHERS_TOLD {
            lines.push(format!("And {} more, marked `!`.", others.len() - OTHERS_TOLD));
        }
        lines
    }

    fn parting(
        &self,
        Parting { ours, theirs, row, step_alone, made_up, .. }: &Parting,
    ) -> Vec<String> {
        let with = match made_up {
            Some(input) => format!("On the made-up input `{}`, the", excerpt(input.trim(), 60)),
            None => "The".to_owned(),
        };
        let yours = match row {
            Some(row) => format!("your quad {}", self.lists.theirs[*row].number),
            None => "yours".to_owned(),
        };
        let step = step_alone.unwrap_or(theirs.step);
        vec![
            format!("{with} runs part after step {step} of yours:"),
            format!("  {yours} {}", theirs.deed),
            format!("  our quad {} {}", self.lists.ours[ours.quad.index()].number, ours.deed),
        ]
    }

    fn agreement(&self, agreement: &Agreement) -> Vec<String> {
        let Agreement { stops, is_cut_short, has_read, runs } = agreement;
        let Lists { ours, alignment, .. } = self.lists;
        let mut lines = Vec::new();
        if self.named.is_none() {
            lines.push("Your quads are ours, apart from their names and numbers.".to_owned());
        }
        let steps = stops.iter().map(|(_, steps)| steps).max().unwrap_or(&0);
        let inputs = match stops.len() {
            1 if *has_read => " on this input".to_owned(),
            1 => String::new(),
            count => format!(" on {count} made-up inputs (--input gives your own)"),
        };
        lines.push(match &stops[..] {
            _ if *is_cut_short => format!(
                "They do the same{inputs} as far as they ran: ours was stopped after {steps} steps."
            ),
            [(Stop::Trapped(trap), _)] => format!(
                "They do the same{inputs}, up to the error that stops both: {}.",
                printable(&trap.to_string())
            ),
            _ if *has_read => format!("They do the same{inputs}."),
            _ => {
                "They do the same. The program reads nothing, so its one run shows that.".to_owned()
            }
        });
        let has_run = |difference: &Difference| match difference.kind {
            Kind::Missing { quad } => runs[quad] > 0,
            _ => alignment.pairs[difference.place].ours.is_none_or(|quad| runs[quad] > 0),
        };
        let mut real = self.differences.iter().filter(|it| it.is_real);
        if let Some(unseen) = real.clone().find(|it| !has_run(it)) {
            let (number, line) = (self.lists.blamed(unseen.kind), self.lists.line_at(unseen.place));
            lines.push(format!(
                "But no run came to quad {number}: try one that reaches line {line}."
            ));
        } else if real.next().is_some() {
            let ran = (0..ours.len()).filter(|&quad| runs[quad] > 0).count();
            lines.push(format!(
                "That took in {ran} of our {} quads. With other values, the difference may show.",
                ours.len()
            ));
        }
        lines
    }
}
