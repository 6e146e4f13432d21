//! The report, as text for a student and as JSON for a teacher's script.

use quadrille::student::{Exit, Ours, Verdict};
use quadrille::vm::{excerpt, printable};
use serde_json::{Map, Value, json};

use super::runner::{Trial, Tried, with_verdict};
use super::shrink::{BUDGET, Shrunk};
use super::suite::Suite;

/// Goes up when a key changes its meaning or goes.
const JSON_VERSION: u32 = 1;
/// The most lines of an output that the text shows, and the most characters of each.
const LINES: usize = 8;
const COLUMNS: usize = 160;

pub struct Report<'a> {
    pub suite: &'a Suite,
    pub trials: &'a [Tried],
    pub shrunk: &'a [Shrunk],
}

impl Report<'_> {
    /// Each given program that fails, each shrunk one, and the counts.
    pub fn text(&self) -> String {
        let mut lines = Vec::new();
        for (index, tried) in self.trials.iter().enumerate() {
            let name = self.suite.name(index);
            let is_given = index < self.suite.given.len();
            match tried {
                Ok(trial)
                    if trial.disagrees() && (is_given || self.is_first_unshrunk(index, trial)) =>
                {
                    lines.extend(verdict(&name, trial));
                    if trial.judgement.verdict != Verdict::WrongOutput
                        && trial.theirs.stderr.is_empty()
                    {
                        lines.extend(block("your output", &trial.theirs.stdout, Keep::End));
                    }
                    lines.extend(block("your errors", &trial.theirs.stderr, Keep::End));
                    lines.push(String::new());
                }
                Err(why) if is_given => {
                    lines.extend([format!("{name}: skipped: {why}"), String::new()])
                }
                _ => {}
            }
        }
        for shrunk in self.shrunk {
            lines.extend(self.shrunk_lines(shrunk));
            lines.push(String::new());
        }
        lines.extend(self.notes());
        let counts = self.counts().filter(|&(_, count)| count > 0);
        let counts: Vec<_> = counts.map(|(name, count)| format!("{count} {name}")).collect();
        let plural = if self.trials.len() == 1 { "" } else { "s" };
        lines.push(format!("{} program{plural}: {}", self.trials.len(), counts.join(", ")));
        lines.iter().map(|line| printable(line.trim_end()) + "\n").collect()
    }

    /// Whether this generated program is all that there is to show of its verdict. That happens
    /// when a compiler does not fail twice in the same way.
    fn is_first_unshrunk(&self, index: usize, trial: &Trial) -> bool {
        let verdict = trial.judgement.verdict;
        self.shrunk.iter().all(|shrunk| shrunk.trial.judgement.verdict != verdict)
            && with_verdict(self.trials, verdict).find(|&at| at >= self.suite.given.len())
                == Some(index)
    }

    fn shrunk_lines(&self, shrunk: &Shrunk) -> Vec<String> {
        let Shrunk { program, trial, .. } = shrunk;
        let name = match &shrunk.saved {
            Some(path) => path.display().to_string(),
            None => self.suite.name(shrunk.origin),
        };
        let mut lines = verdict(&name, trial);
        let source = (1..).zip(program.file.text().lines());
        lines.extend(source.map(|(number, line)| format!("  {number:>3} | {line}")));
        lines.extend(block("input", &program.input, Keep::Start));
        if let Ours::Ran { output, .. } = &trial.ours {
            lines.extend(block("our output", output, Keep::Start));
        }
        lines.extend(block("your output", &trial.theirs.stdout, Keep::Start));
        lines.extend(block("your errors", &trial.theirs.stderr, Keep::End));
        if shrunk.is_unfinished {
            lines.push(format!("  note: shrinking was stopped after {} s", BUDGET.as_secs()));
        }
        lines
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let generated = &self.trials[self.suite.given.len()..];
        if let Some(Err(why)) = generated.iter().find(|tried| tried.is_err()) {
            notes.push(format!("note: some were skipped: {why}"));
        }
        if !self.left_out().is_empty() {
            let list = self.left_out().join(", ");
            notes.push(format!("note: not generated, since no given program has them: {list}"));
        }
        if self.shrunk.iter().any(|shrunk| shrunk.saved.is_none()) {
            notes.push("note: -o FOLDER saves the shrunk programs".to_owned());
        }
        // A banner would spoil every run.
        let has_no_banner = (self.trials.iter().flatten())
            .any(|trial| !trial.disagrees() && matches!(trial.ours, Ours::Ran { trap: None, .. }));
        let judgements = self.trials.iter().flatten().map(|trial| &trial.judgement);
        for verdict in Verdict::DISAGREEMENTS {
            if verdict == Verdict::WrongOutput && has_no_banner {
                continue;
            }
            let mut alike = judgements.clone().filter(|judgement| judgement.verdict == verdict);
            notes.extend(alike.find_map(|it| it.help.as_ref()).map(|help| format!("help: {help}")));
        }
        notes
    }

    fn left_out(&self) -> Vec<String> {
        self.suite.generator.as_ref().map(|generator| generator.left_out()).unwrap_or_default()
    }

    fn counts(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let verdicts = [Verdict::Agrees].into_iter().chain(Verdict::DISAGREEMENTS);
        let skipped = self.trials.iter().filter(|tried| tried.is_err()).count();
        verdicts
            .map(|verdict| (verdict.name(), with_verdict(self.trials, verdict).count()))
            .chain([("skipped", skipped)])
    }

    pub fn json(&self, command: &[String]) -> String {
        let programs = self.trials.iter().enumerate().map(|(index, tried)| {
            let generated = index >= self.suite.given.len();
            let head = json!({"name": self.suite.name(index), "generated": generated});
            let skipped = |why| json!({"verdict": "skipped", "says": why});
            merged(head, tried.as_ref().map_or_else(skipped, trial_json))
        });
        let shrunk = self.shrunk.iter().map(|shrunk| {
            let head = json!({
                "from": self.suite.name(shrunk.origin),
                "file": shrunk.saved.as_ref().map(|path| path.to_string_lossy()),
                "source": shrunk.program.file.text(),
                "input": String::from_utf8_lossy(&shrunk.program.input),
            });
            merged(head, trial_json(&shrunk.trial))
        });
        let report = json!({
            "format": "quadrille-test",
            "version": JSON_VERSION,
            "command": command,
            "seed": self.suite.seed,
            "counts": Map::from_iter(self.counts().map(|(name, count)| (name.into(), count.into()))),
            "programs": Vec::from_iter(programs),
            "shrunk": Vec::from_iter(shrunk),
            "not_generated": self.left_out(),
        });
        format!("{report:#}\n")
    }
}

fn verdict(name: &str, trial: &Trial) -> Vec<String> {
    let judgement = &trial.judgement;
    vec![format!("{name}: {}", judgement.verdict.name()), format!("  {}", judgement.says)]
}

/// Which lines of a long output to show.
enum Keep {
    Start,
    End,
}

/// An output under its title; nothing if it is empty.
fn block(title: &str, bytes: &[u8], keep: Keep) -> Vec<String> {
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_end();
    if text.is_empty() {
        return Vec::new();
    }
    let (skip, part) = match (text.lines().count().saturating_sub(LINES), keep) {
        (0, _) => (0, ""),
        (_, Keep::Start) => (0, " (the start)"),
        (hidden, Keep::End) => (hidden, " (the end)"),
    };
    let mut lines = vec![format!("  {title}{part}:")];
    let shown = text.lines().skip(skip).take(LINES);
    lines.extend(shown.map(|line| format!("    {}", excerpt(line, COLUMNS))));
    lines
}

fn trial_json(Trial { ours, theirs, judgement, time, is_cut }: &Trial) -> Value {
    let text = String::from_utf8_lossy;
    let ours = match ours {
        Ours::Refused(error) => json!({"accepted": false, "stdout": "", "error": error}),
        Ours::Ran { output, trap } => {
            json!({"accepted": true, "stdout": text(output), "error": trap})
        }
    };
    let (status, signal) = match theirs.exit {
        Exit::Status(status) => (Some(status), None),
        Exit::Signal(signal) => (None, Some(signal)),
        _ => (None, None),
    };
    json!({
        "verdict": judgement.verdict.name(),
        "says": judgement.says,
        "ours": ours,
        "yours": {
            "status": status,
            "signal": signal,
            "milliseconds": time.as_millis() as u64,
            "stdout": text(&theirs.stdout),
            "stderr": text(&theirs.stderr),
        },
        "outputs_cut": is_cut,
    })
}

/// One object with the keys of two.
fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}
