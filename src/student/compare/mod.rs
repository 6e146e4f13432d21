//! Holds a student's quads to their source: lines them up with ours, names the first that differs,
//! and runs both.
//!
//! It works on the quads as they are written, not on a loaded program, since the dumps that most
//! need it are those that cannot be loaded.
//!
//! | file | job |
//! | --- | --- |
//! | `rows`, `dump` | our quads and theirs, in one form |
//! | `align`, `lists` | which of their quads stands for which of ours |
//! | `names` | which of their words stands for which variable |
//! | `values`, `differences`, `grouping` | what differs, and whether that can matter |
//! | `link`, `runs`, `verdict` | their quads as a program, and whether it does what ours does |
//! | `words`, `report` | all that, for a person |

mod align;
mod differences;
mod dump;
mod grouping;
mod link;
mod lists;
mod names;
mod report;
mod rows;
mod runs;
mod values;
mod verdict;
mod words;

use quadrille_vm::{Input, Limits, LoadError, MemoryMap, Program, SourceFile};

use crate::Rejected;
use crate::formats::quad;
use align::Alignment;
use dump::Dump;
use lists::Lists;
use verdict::Verdict;

/// How many quads a run may take, unless [`Compare::max_steps`] says otherwise.
const MAX_STEPS: u64 = 20_000_000;

/// How to compare.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Compare {
    /// The student's addresses. They need not be known.
    pub map: MemoryMap,
    /// What a run may use.
    pub limits: Limits,
    /// What both runs read. With none, a program that reads is tried on a few made-up inputs.
    pub input: Option<Input>,
    /// How many quads a run may take.
    pub max_steps: Option<u64>,
    /// Whether a long table is shown whole, and not just round the difference.
    pub whole_table: bool,
}

/// What a comparison found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether the student's quads do what ours do, as far as the runs show.
    pub do_the_same: bool,
    /// The student's number for the quad that the report names.
    pub quad: Option<u32>,
    /// The two lists side by side, the difference, and what the runs showed.
    pub report: String,
    /// The step of our run at which the two part, if they do.
    pub our_step: Option<u64>,
    /// The same moment in their run, if their file runs by itself as it ran here.
    pub their_step: Option<u64>,
}

/// Why there is no comparison.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No quads could be read from the student's file.
    #[error(transparent)]
    Unreadable(Rejected),
    /// Our program's quads are not those of a textbook.
    #[error("{0} is not compiled to a course's quads, so there are none to compare")]
    OtherMachine(String),
    /// A program does not fit the memory limit.
    #[error(transparent)]
    Load(#[from] LoadError),
}

impl Compare {
    /// Compares the student's `quads` with `program`, which is ours for the same source. It should
    /// be unoptimised, and in the default map.
    pub fn compare(&self, program: &Program, quads: SourceFile) -> Result<Comparison, Error> {
        if program.byte_stack.is_some() || program.tags.is_some() || !program.locations().is_empty()
        {
            return Err(Error::OtherMachine(program.files()[0].name().to_owned()));
        }
        let (mut program, quads) = (program.clone(), quad::without_colours(quads));
        program.map.first_quad = self.map.first_quad;
        let ours = rows::of_program(&mut program);
        let mut dump = match Dump::read(&quads, self.map, &mut program) {
            Ok(dump) => dump,
            Err(diagnostics) => {
                return Err(Error::Unreadable(Rejected { file: quads, diagnostics }));
            }
        };

        // Lining up needs the names, and the names need the lining up. Two rounds settle both.
        let rough = Alignment::new(&dump.rows, &ours);
        let alignment = Alignment::new(&names::resolve(&dump, &ours, &rough, &program), &ours);
        dump.settle_numbering(&ours, &alignment);
        let theirs = names::resolve(&dump, &ours, &alignment, &program);

        let lists = Lists {
            program: &program,
            theirs: &theirs,
            ours: &ours,
            alignment: &alignment,
            map: dump.map.as_ref(),
        };
        let differences = differences::find(lists);
        let verdict = verdict::judge(self, lists, &differences, &quads)?;
        let named = verdict.culprit(lists, &differences);
        let parting = match &verdict {
            Verdict::Part(parting) => Some(parting),
            _ => None,
        };
        let report = report::Report { lists, differences: &differences, named, verdict: &verdict };
        Ok(Comparison {
            do_the_same: matches!(verdict, Verdict::Agree(_)),
            quad: report.quad(),
            report: report.text(&dump, &quads, self.whole_table),
            our_step: parting.map(|parting| parting.ours.step),
            their_step: parting.and_then(|parting| parting.step_alone),
        })
    }
}
