//! What a session sees of the world: the standard streams, files, and the debugger's screen.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use quadrille::Host;
use quadrille::repl::draft::{Purpose, Typed};
use quadrille::repl::highlight::{DIM, paint};
use quadrille::repl::{self, Reply};
use quadrille::vm::{Debugger, Input, SourceFile, printable};
use quadrille_tui::Listings;
use unicode_width::UnicodeWidthStr;

use super::lines::Lines;
use crate::cli::args::Common;
use crate::cli::console::{Console, print, say};
use crate::cli::destination::Destination;
use crate::cli::output::Output;
use crate::cli::status::{Failure, Outcome, Status};
use crate::cli::{batch, debug, files, signals, worker};

/// An unfinished line of output is kept up to this length, which no terminal is as wide as.
const LONGEST_PROMPT: usize = 4096;

pub struct Desk<'a> {
    pub lines: Lines,
    console: Console,
    color: bool,
    common: &'a Common,
    /// What has been printed since the last line break.
    open_line: Vec<u8>,
    /// Ctrl-C was pressed while the program waited for input.
    cancelled: bool,
}

impl<'a> Desk<'a> {
    pub fn new(lines: Lines, color: bool, common: &'a Common) -> Desk<'a> {
        Desk {
            lines,
            console: Console::new(),
            color,
            common,
            open_line: Vec::new(),
            cancelled: false,
        }
    }

    /// Shows what came of an entry. Neither that nor the next prompt shares a line with its output.
    pub fn show(&mut self, reply: &Reply) -> Outcome {
        let in_terminal = self.lines.editor.is_some();
        let echo = reply
            .echo
            .lines()
            .filter(|_| in_terminal)
            .map(|line| if self.color { paint(DIM, line) + "\n" } else { format!("{line}\n") });
        let text = echo.collect::<String>() + &reply.answer;
        if in_terminal || !text.is_empty() {
            self.end_line().map_err(Failure::output)?;
        }
        self.flush().map_err(Failure::output)?;
        say(&reply.messages);
        print(&text)
    }

    fn end_line(&mut self) -> io::Result<()> {
        if !self.open_line.is_empty() {
            self.write_all(b"\n")?;
        }
        self.flush()
    }

    /// The editor draws its line afresh, so the question that a program has printed on that line
    /// must be the editor's prompt, or be left on a line of its own.
    fn input_prompt(&mut self) -> String {
        let question = String::from_utf8_lossy(&self.open_line).into_owned();
        let fits = terminal_size::terminal_size_of(io::stdout())
            .is_some_and(|(columns, _)| question.width() < columns.0.into());
        // A failure to write comes up again at the program's next flush.
        if question.is_empty() || !fits || question.contains(char::is_control) {
            let _ = self.end_line();
            return "input> ".to_owned();
        }
        self.open_line.clear();
        let _ = print("\r");
        question
    }

    fn agrees(&mut self, question: &str) -> bool {
        let answer = self.lines.editor.as_mut().map(|editor| editor.read(question, Purpose::Text));
        matches!(answer, Some(Typed::Line(word)) if ["y", "yes"].contains(&&*word.trim().to_lowercase()))
    }
}

impl Write for Desk<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.console.write_all(bytes)?;
        let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        if last_line.len() < bytes.len() {
            self.open_line.clear();
        }
        self.open_line.extend(last_line.iter().take(LONGEST_PROMPT - self.open_line.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.console.flush()
    }
}

impl Host for Desk<'_> {
    fn more_input(&mut self, input: &mut Input) {
        let prompt = self.lines.editor.is_some().then(|| self.input_prompt());
        match self.lines.editor.as_mut().zip(prompt) {
            Some((editor, prompt)) => match editor.read(&prompt, Purpose::Text) {
                Typed::Line(line) => input.push((line + "\n").as_bytes()),
                Typed::Cancelled => self.cancelled = true,
                Typed::End => input.close(),
            },
            None => match self.lines.script.bytes().as_slice() {
                [] => input.close(),
                line => input.push(line),
            },
        }
    }

    fn interrupted(&mut self) -> bool {
        let signalled = self.console.interrupted();
        if signalled && self.lines.editor.is_some() {
            // The terminal itself has printed this.
            self.open_line = b"^C".to_vec();
        }
        signalled || std::mem::take(&mut self.cancelled)
    }

    fn wait_for(&mut self, job: Box<dyn FnOnce() + Send>) -> bool {
        worker::unless_interrupted(|| self.interrupted(), job).is_some()
    }
}

impl repl::Desk for Desk<'_> {
    fn read_file(&mut self, path: &str) -> Result<SourceFile, String> {
        let advice = |sample: &str| format!("type `:sample {sample}`");
        files::read_or_suggest(&expand(path), advice).map_err(Failure::into_message)
    }

    fn holds_other_work(&mut self, path: &str) -> bool {
        let file = expand(path);
        Destination::of(&file).is_taken()
            && !files::read_text(&file).is_ok_and(|old| repl::is_replaceable(&old))
    }

    fn write_file(&mut self, path: &str, text: &str, overwrite: bool) -> Result<(), String> {
        let file = expand(path);
        if file.is_dir() {
            return Err(format!("{path} is a folder: name a file in it"));
        }
        let output = Output::new(Some(&file), None, self.common).map_err(Failure::into_message)?;
        let question = format!("{} exists. Overwrite it? [y/N] ", printable(path));
        if !overwrite && Destination::of(&file).is_taken() && !self.agrees(&question) {
            return Err(format!(
                "{path} exists, and is left as it is; `:save! {path}` overwrites it"
            ));
        }
        output.write(text.as_bytes()).map_err(Failure::into_message)
    }

    fn debug(&mut self, debugger: &mut Debugger, listings: &Listings) -> Result<(), String> {
        self.end_line().map_err(|error| error.to_string())?;
        if self.lines.editor.is_none() || !io::stdout().is_terminal() {
            return batch::run(debugger, &mut self.lines.script).map(drop).map_err(|failure| {
                if failure.status() == Status::Interrupted {
                    signals::end_by_ctrl_c();
                }
                match failure.into_message() {
                    message if message.is_empty() => "the debugger was stopped early".to_owned(),
                    message => message,
                }
            });
        }
        let mut options = quadrille_tui::Options::default();
        options.color = self.color;
        debug::show_screen(debugger, listings, options).map_err(|error| error.to_string())
    }
}

/// Reads `path` as a shell would, since completion writes it so: `~/` is home, and `\ ` a space.
fn expand(path: &str) -> PathBuf {
    let path = rustyline::completion::unescape(path, cfg!(unix).then_some('\\'));
    match (path.strip_prefix("~/"), etcetera::home_dir()) {
        (Some(rest), Ok(home)) => home.join(rest),
        // Standard input is taken.
        _ if path == "-" => "./-".into(),
        _ => path.as_ref().into(),
    }
}
