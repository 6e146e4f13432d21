//! Holds one run of a student's compiler to ours.
//!
//! | it | we refuse the program | we run it | we run it to a run-time error |
//! | --- | --- | --- | --- |
//! | ends well | wrongly accepted | the outputs decide | wrong output |
//! | reports an error before any output | agrees | wrongly refused | agrees if we print nothing |
//! | reports one later | agrees | crashed | agrees if it has printed what we do |
//! | crashes | crashed | crashed | likewise, unless by a signal that is no arithmetic fault |

use super::ending::{Exit, SIGFPE, Theirs, mentions};
use super::ours::Ours;
use super::printed::OutputRules;

/// How a student's compiler did on one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It does what ours does.
    Agrees,
    /// The program runs, but prints something else.
    WrongOutput,
    /// It takes a program that has an error.
    WronglyAccepted,
    /// It reports an error in a program that has none.
    WronglyRefused,
    /// It dies, or gives up in the middle of a run.
    Crashed,
    /// It does not end in time.
    TimedOut,
}

impl Verdict {
    /// All but [`Verdict::Agrees`], in the order of a report.
    pub const DISAGREEMENTS: [Verdict; 5] = [
        Verdict::WrongOutput,
        Verdict::WronglyAccepted,
        Verdict::WronglyRefused,
        Verdict::Crashed,
        Verdict::TimedOut,
    ];

    /// Its name in a report.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Agrees => "agree",
            Verdict::WrongOutput => "wrong output",
            Verdict::WronglyAccepted => "wrongly accepted",
            Verdict::WronglyRefused => "wrongly refused",
            Verdict::Crashed => "crashed",
            Verdict::TimedOut => "timed out",
        }
    }

    fn because(self, says: impl Into<String>) -> Judgement {
        Judgement { verdict: self, says: says.into(), help: None }
    }
}

/// A verdict, and the reason for it.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// What differs; empty if nothing does.
    pub says: String,
    /// An option that may be all that is missing.
    pub help: Option<String>,
}

/// How to read what a student's compiler prints.
#[derive(Clone, Debug, Default)]
pub struct Judge {
    /// Which part is the program's output.
    pub output: OutputRules,
    /// What it prints with every error, if its exit status does not tell.
    pub error_text: Option<String>,
}

impl Judge {
    /// Decides by the table above.
    pub fn judge(&self, ours: &Ours, theirs: &Theirs) -> Judgement {
        let stopped = match theirs.exit {
            Exit::TimedOut(seconds) => Some((Verdict::TimedOut, format!("{seconds} s"))),
            Exit::Flooded(bytes) => {
                Some((Verdict::WrongOutput, format!("{} MiB of output", bytes >> 20)))
            }
            Exit::Forked(count) => Some((Verdict::Crashed, format!("{count} processes"))),
            Exit::Status(_) | Exit::Signal(_) => None,
        };
        if let Some((verdict, cap)) = stopped {
            return verdict.because(format!("it was stopped at the limit of {cap}"));
        }
        match ours {
            Ours::Refused(error) => self.wrong_program(error, theirs),
            Ours::Ran { output, trap } => self.right_program(output, trap.as_deref(), theirs),
        }
    }

    fn wrong_program(&self, error: &str, theirs: &Theirs) -> Judgement {
        if let Some(crash) = theirs.crash(self.error_text.as_deref()) {
            return Verdict::Crashed.because(format!("{crash}, where ours reports {error}"));
        }
        if self.reported_error(b"", theirs).is_some() {
            return Verdict::Agrees.because("");
        }
        let mut judgement = Verdict::WronglyAccepted.because(format!("ours reports {error}"));
        if self.error_text.is_none() && theirs.mentions("error") > 0 {
            let help = "if your compiler exits with 0 after an error, add --error-text error";
            judgement.help = Some(help.to_owned());
        }
        judgement
    }

    fn right_program(&self, output: &[u8], trap: Option<&str>, theirs: &Theirs) -> Judgement {
        let (expected, printed) = (self.output.ours(output), self.output.theirs(&theirs.stdout));
        let mismatch = expected.mismatch(&printed);
        let crash = theirs.crash(self.error_text.as_deref());
        let Some(error) = self.reported_error(output, theirs) else {
            let mut judgement = match (mismatch, trap) {
                (None, None) => return Verdict::Agrees.because(""),
                (Some(mismatch), None) => Verdict::WrongOutput.because(mismatch.says),
                (Some(mismatch), _) if !mismatch.ours_ended => {
                    Verdict::WrongOutput.because(mismatch.says)
                }
                (_, Some(trap)) => Verdict::WrongOutput
                    .because(format!("it reports no run-time error; ours stops at {trap}")),
            };
            judgement.help = expected.banner_in(&printed).map(|line| {
                format!("the output is right after line {line}: --skip or --after drops a banner")
            });
            return judgement;
        };
        // The message of an error may follow the program's output, on the same stream.
        let printed_all = mismatch.as_ref().is_none_or(|mismatch| mismatch.ours_ended);
        if trap.is_some() && printed_all && theirs.signal().is_none_or(|signal| signal == SIGFPE) {
            return Verdict::Agrees.because("");
        }
        match (crash, mismatch) {
            (Some(crash), _) => Verdict::Crashed.because(crash),
            (_, Some(mismatch)) if mismatch.agreed > 0 && mismatch.theirs_ended => {
                Verdict::Crashed.because(format!("{error} in mid-run: {}", mismatch.says))
            }
            (_, Some(mismatch)) if mismatch.agreed > 0 => {
                Verdict::Crashed.because(format!("{}, and {error}", mismatch.says))
            }
            (_, None) if !output.is_empty() => {
                Verdict::Crashed.because(format!("the output is right, but {error}"))
            }
            _ => Verdict::WronglyRefused.because(format!("ours compiles it, but {error}")),
        }
    }

    /// How their compiler showed an error, if it did. The program's own `output` shows none.
    fn reported_error(&self, output: &[u8], theirs: &Theirs) -> Option<String> {
        match theirs.exit {
            Exit::Status(0) => {
                let text = self.error_text.as_ref()?;
                let own = mentions(&String::from_utf8_lossy(output), text);
                (theirs.mentions(text) > own).then(|| format!("it prints `{text}`"))
            }
            Exit::Status(status) => Some(format!("it exits with {status}")),
            _ => Some("it does not exit".to_owned()),
        }
    }
}

#[cfg(test)]
mod tests {
    use Exit::{Signal, Status};
    use Verdict::*;

    use super::*;

    fn verdict(judge: &Judge, ours: &Ours, exit: Exit, stdout: &str) -> Verdict {
        judge.judge(ours, &Theirs { exit, stdout: stdout.into(), stderr: Vec::new() }).verdict
    }

    #[test]
    fn each_way_to_end_has_its_verdict() {
        let ours = [
            Ours::Refused("line 1: no".into()),
            Ours::Ran { output: "1\n2\n".into(), trap: None },
            Ours::Ran { output: "1\n2\n".into(), trap: Some("line 3: by zero".into()) },
        ];
        for (exit, stdout, verdicts) in [
            (Status(0), "1 2", [WronglyAccepted, Agrees, WrongOutput]),
            (Status(0), "1 3", [WronglyAccepted, WrongOutput, WrongOutput]),
            (Status(1), "syntax error", [Agrees, WronglyRefused, WronglyRefused]),
            (Status(1), "1", [Agrees, Crashed, Crashed]),
            (Status(1), "1 2 by zero", [Agrees, Crashed, Agrees]),
            (Signal(SIGFPE), "1 2", [Crashed, Crashed, Agrees]),
            (Signal(11), "1 2", [Crashed; 3]),
            (Status(139), "", [Crashed; 3]),
            (Status(0xC000_0005_u32.cast_signed()), "", [Crashed; 3]),
            (Exit::TimedOut(1.0), "1 2", [TimedOut; 3]),
        ] {
            let got = ours.each_ref().map(|ours| verdict(&Judge::default(), ours, exit, stdout));
            assert_eq!(got, verdicts, "{exit:?} {stdout}");
        }
    }

    #[test]
    fn a_program_may_print_the_text_of_an_error() {
        let judge = Judge { error_text: Some("error".into()), ..Judge::default() };
        let ours = Ours::Ran { output: "no error\n".into(), trap: None };
        assert_eq!(verdict(&judge, &ours, Status(0), "no error"), Agrees);
        assert_eq!(verdict(&judge, &Ours::Refused("no".into()), Status(0), "ERROR!"), Agrees);
    }
}
