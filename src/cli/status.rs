//! How a command ends.

use std::fmt::Display;
use std::io;

use quadrille::vm::LoadError;
use quadrille::{Ending, Reporter};

use super::console;

/// The exit status. Scripts depend on these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    Rejected = 1,
    /// Wrong usage, or a file or a tool is missing.
    Usage = 2,
    Trapped = 3,
    StepLimit = 4,
    /// On Unix the process dies of SIGINT instead, which a shell shows as this.
    Interrupted = 130,
}

/// Why a command ended early: its exit status, and a message that has not been printed yet.
#[derive(Debug)]
pub struct Failure {
    status: Status,
    message: Option<String>,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Failure {
        Failure { status, message: Some(message.to_string()) }
    }

    pub fn usage(message: impl Display) -> Failure {
        Failure::new(Status::Usage, message)
    }

    /// Standard output could not be written. A reader that has left, like `head`, is no error.
    pub fn output(error: impl Into<io::Error>) -> Failure {
        match error.into() {
            error if error.kind() == io::ErrorKind::BrokenPipe => Status::Done.into(),
            error => Failure::usage(format!("cannot write the output: {}", reason(&error))),
        }
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// The message, for a caller that shows it in its own way.
    pub fn into_message(self) -> String {
        self.message.unwrap_or_default()
    }

    /// The message; empty if the failure has been explained already.
    pub fn message(&self) -> &str {
        self.message.as_deref().unwrap_or_default()
    }

    /// Prints the message, if there is one, and gives the exit status.
    pub fn report(self, reporter: &Reporter) -> Status {
        if let Some(message) = self.message {
            console::say(&reporter.render_unplaced(&message));
        }
        self.status
    }
}

/// What the system said, in lower case and without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// A failure that has been explained already.
impl From<Status> for Failure {
    fn from(status: Status) -> Failure {
        Failure { status, message: None }
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Failure {
        let status =
            if matches!(error, LoadError::Invalid(_)) { Status::Rejected } else { Status::Trapped };
        Failure::new(status, error)
    }
}

/// What a run's ending means for the command, once any run-time error has been shown.
pub fn outcome_of(ending: &Ending) -> Outcome {
    match ending {
        Ending::Done => Ok(()),
        Ending::StepLimit => Err(Status::StepLimit.into()),
        Ending::Interrupted => Err(Status::Interrupted.into()),
        Ending::OutputFailed(kind) => Err(Failure::output(*kind)),
        _ => Err(Status::Trapped.into()),
    }
}
