//! Runs every program of `tests/programs/` and `samples/` through the real binary, in every way.
//!
//! A test program says in its comments what must happen:
//!
//! | comment | means |
//! | --- | --- |
//! | `prints: TEXT` | the next line of output; blanks at its end do not count |
//! | `input: TEXT` | the next line of input |
//! | `traps: WORDS` | the run fails on this line, with a message that holds these words |
//! | `error: WORDS` | this line has such an error, and no line without this comment has any |
//! | `warns: WORDS` | this line has such a warning |
//! | `options: WORDS` | more arguments for every command |

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use support::{Outcome, can_run_native, quadrille_in};

const DONE: i32 = 0;
const REJECTED: i32 = 1;
const TRAPPED: i32 = 3;

/// A way to run a program. All must give the same results.
struct Way {
    name: &'static str,
    applies: fn(&Case) -> bool,
    run: fn(&Case) -> Outcome,
    /// Whether a run-time error can point into the program's source.
    knows_source: bool,
}

const WAYS: &[Way] = &[
    Way {
        name: "run",
        applies: |_| true,
        run: |case| case.quadrille(&["run"], &case.path),
        knows_source: true,
    },
    Way {
        name: "run -O",
        applies: |_| true,
        run: |case| case.quadrille(&["run", "-O"], &case.path),
        knows_source: true,
    },
    Way {
        name: "run --native -O",
        applies: |_| can_run_native(),
        run: |case| case.quadrille(&["run", "--native", "-O"], &case.path),
        knows_source: true,
    },
    Way {
        name: "run --native",
        applies: |_| can_run_native(),
        run: |case| case.quadrille(&["run", "--native"], &case.path),
        knows_source: true,
    },
    Way {
        name: "emit cmm, then run",
        applies: |case| case.path.extension().is_some_and(|extension| extension == "ferlu"),
        run: |case| case.through_file("cmm"),
        knows_source: false,
    },
    Way {
        name: "emit asm, then run",
        applies: |case| case.path.extension().is_some_and(|extension| extension == "slp"),
        run: |case| case.through_file("asm"),
        knows_source: false,
    },
    Way {
        name: "emit mam, then run",
        applies: |case| case.path.extension().is_some_and(|extension| extension == "fl"),
        run: |case| case.through_file("mam"),
        knows_source: false,
    },
    Way {
        name: "emit quads, then run",
        applies: |_| true,
        run: |case| case.through_file("quads"),
        knows_source: false,
    },
];

/// What is wrong with a case, if anything.
type Verdict = Result<(), String>;

fn require(holds: bool, wanted: impl std::fmt::Display, got: &Outcome) -> Verdict {
    let Outcome { status, stdout, stderr } = got;
    if holds {
        Ok(())
    } else {
        Err(format!("wanted {wanted}; got exit {status:?}\n{stdout}{stderr}"))
    }
}

struct Case {
    path: PathBuf,
    text: String,
    comment_mark: &'static str,
}

impl Case {
    fn load(path: PathBuf) -> Case {
        let comment_mark = match path.extension().unwrap().to_str() {
            Some("ferlu") => "%%",
            Some("asm") => ";",
            Some("mam") => "%",
            Some("fl") => "--",
            Some("quad") => "#",
            _ => "//",
        };
        Case { text: fs::read_to_string(&path).unwrap(), path, comment_mark }
    }

    /// The line and the text of each comment that starts with `key` and a colon.
    fn notes(&self, key: &str) -> Vec<(usize, &str)> {
        let comments = self.text.lines().zip(1..).flat_map(|(line, number)| {
            line.split(self.comment_mark).skip(1).map(move |comment| (number, comment.trim()))
        });
        let notes = comments.filter_map(|(line, comment)| {
            Some((line, comment.strip_prefix(key)?.strip_prefix(':')?.trim()))
        });
        notes.collect()
    }

    fn texts(&self, key: &str) -> Vec<&str> {
        self.notes(key).into_iter().map(|(_, text)| text).collect()
    }

    fn place(&self, line: usize) -> String {
        format!("{}:{line}", self.path.file_name().unwrap().display())
    }

    fn quadrille(&self, command: &[&str], file: &Path) -> Outcome {
        let input: String = self.texts("input").iter().map(|line| format!("{line}\n")).collect();
        let mut args = [command, &[file.file_name().unwrap().to_str().unwrap()]].concat();
        args.extend(self.texts("options").iter().flat_map(|options| options.split_whitespace()));
        quadrille_in(file.parent().unwrap(), &args, input)
    }

    /// Emits `stage` to a file with that extension, and runs the file.
    fn through_file(&self, stage: &str) -> Outcome {
        let emitted = self.quadrille(&["emit", stage], &self.path);
        if emitted.status != Some(DONE) {
            return emitted;
        }
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("code").with_extension(stage);
        fs::write(&file, emitted.stdout).unwrap();
        self.quadrille(&["run"], &file)
    }

    fn check(&self) -> Outcome {
        self.quadrille(&["check", "--message-format", "short"], &self.path)
    }

    fn holds_to_its_messages(&self) -> Verdict {
        let (got, errors) = (self.check(), self.notes("error"));
        let status = if errors.is_empty() { DONE } else { REJECTED };
        require(got.status == Some(status), format!("exit {status} from check"), &got)?;
        let is_on = |message: &str, line| message.starts_with(&format!("{}:", self.place(line)));
        for (key, severity) in [("error", ": error: "), ("warns", ": warning: ")] {
            for (line, words) in self.notes(key) {
                let mut on_line = got.stderr.lines().filter(|message| is_on(message, line));
                let said = on_line
                    .any(|m| m.split_once(severity).is_some_and(|(_, text)| text.contains(words)));
                require(said, format!("line {line}{severity}{words}"), &got)?;
            }
        }
        let mut reported = got.stderr.lines().filter(|message| message.contains(": error: "));
        let expected = reported.all(|message| errors.iter().any(|&(line, _)| is_on(message, line)));
        require(expected, "errors on the marked lines only", &got)
    }

    /// Every way prints `lines`, and ends as the comments say.
    fn runs_everywhere(&self, lines: &[&str]) -> Verdict {
        for way in WAYS.iter().filter(|way| (way.applies)(self)) {
            self.runs(way, lines).map_err(|fault| format!("{}: {fault}", way.name))?;
        }
        Ok(())
    }

    fn runs(&self, way: &Way, lines: &[&str]) -> Verdict {
        let got = (way.run)(self);
        let printed = got.stdout.lines().map(str::trim_end).eq(lines.iter().copied());
        require(printed, format!("the output {lines:?}"), &got)?;
        let Some(&(line, words)) = self.notes("traps").first() else {
            return require(got.status == Some(DONE), "exit 0", &got);
        };
        // Mamarracho has no instruction that fails with a reason.
        let has_reason = got.stderr.contains(words) || way.name.contains("emit mam");
        let trapped = got.status == Some(TRAPPED) && has_reason;
        require(trapped, format!("a run-time error that says `{words}`"), &got)?;
        let place = self.place(line);
        require(
            !way.knows_source || got.stderr.contains(&place),
            format!("an error at {place}"),
            &got,
        )
    }
}

fn test_program(case: &Case) -> Verdict {
    case.holds_to_its_messages()?;
    if case.notes("error").is_empty() {
        case.runs_everywhere(&case.texts("prints"))
    } else {
        Ok(())
    }
}

/// A sample has a header, earns no warning, and prints something: the same in every way.
fn sample(case: &Case) -> Verdict {
    if !case.text.lines().take(2).all(|line| line.starts_with(case.comment_mark)) {
        return Err("wanted a header that says what it teaches, and where to look".to_owned());
    }
    let checked = case.check();
    require(
        checked.status == Some(DONE) && !checked.stderr.contains("warning"),
        "no message",
        &checked,
    )?;
    let got = (WAYS[0].run)(case);
    require(!got.stdout.is_empty(), "some output", &got)?;
    case.runs_everywhere(&got.stdout.lines().map(str::trim_end).collect::<Vec<_>>())
}

/// Judges every file of `folder`, and reports all that fail.
fn judge(folder: &str, verdict: fn(&Case) -> Verdict) {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no programs");
    if !can_run_native() {
        eprintln!("skipping native runs: they need cc on x86-64 Linux");
    }
    let faults = paths.into_iter().map(Case::load).filter_map(|case| {
        verdict(&case).err().map(|fault| format!("{}: {fault}", case.path.display()))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{} failed:\n\n{}", faults.len(), faults.join("\n"));
}

/// A test for each folder, so that they run side by side, and one that no folder is left out.
macro_rules! folders {
    ($($name:ident: $verdict:ident in $folder:literal,)*) => {
        $(
            #[test]
            fn $name() {
                judge($folder, $verdict);
            }
        )*

        #[test]
        fn every_folder_is_judged() {
            for path in support::machines::paths() {
                let folder = path.parent().unwrap();
                let is_listed = [$($folder),*].iter().any(|listed| folder.ends_with(listed));
                assert!(is_listed, "add {} to `folders!`", folder.display());
            }
        }
    };
}

folders! {
    asm_programs: test_program in "tests/programs/asm",
    ferlu_programs: test_program in "tests/programs/ferlu",
    flecha_programs: test_program in "tests/programs/flecha",
    mam_programs: test_program in "tests/programs/mam",
    patito_programs: test_program in "tests/programs/patito",
    quad_programs: test_program in "tests/programs/quad",
    slp_programs: test_program in "tests/programs/slp",
    tds_programs: test_program in "tests/programs/tds",
    ferlu_samples: sample in "samples/ferlu",
    flecha_samples: sample in "samples/flecha",
    patito_samples: sample in "samples/patito",
    quad_samples: sample in "samples/quad",
    slp_samples: sample in "samples/slp",
    tds_samples: sample in "samples/tds",
}
