//! The one table of commands. It feeds line mode, the screen's keys and its `:` line, help and
//! completion. Names and abbreviations are gdb's, where gdb has one.
//!
//! A command only parses its arguments, makes a typed call of the debugger, and words the result.

mod info;
mod looking;
mod moving;
mod stopping;

use super::error::{hint, nearest};
use super::location::place_names;
use super::{CodeLocation, Debugger, Direction::*, Motion};
use crate::{QuadId, excerpt, printable};
use moving::go;

/// No answer has more lines than about this, unless the user asks for them by number.
const LINES: usize = 200;

/// A row of the table.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Command {
    /// Its name. Any start of it will do that no other command shares.
    pub name: &'static str,
    /// Other names, which need not be a start of it.
    pub aliases: &'static [&'static str],
    /// What may follow the name.
    pub arguments: &'static str,
    /// What it does.
    pub help: &'static str,
    /// The key that runs it on the screen.
    pub key: Option<char>,
    run: fn(&mut Debugger, &str) -> Outcome,
}

/// What a command did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// It is done, and says this.
    Text(Vec<String>),
    /// It has begun work that [`Debugger::advance`] carries out.
    Running,
    /// It asks to leave.
    Quit,
}

type Outcome = Result<Reply, String>;

fn say(line: impl Into<String>) -> Outcome {
    Ok(Reply::Text(vec![line.into()]))
}

/// The lines, or a word to say that there are none.
fn lines_or(lines: impl IntoIterator<Item = String>, none: &str) -> Outcome {
    let lines: Vec<_> = lines.into_iter().collect();
    if lines.is_empty() { say(none) } else { Ok(Reply::Text(lines)) }
}

const fn row(
    name: &'static str,
    aliases: &'static [&'static str],
    arguments: &'static str,
    help: &'static str,
    run: fn(&mut Debugger, &str) -> Outcome,
) -> Command {
    Command { name, aliases, arguments, help, key: None, run }
}

impl Command {
    const fn on(self, key: char) -> Command {
        Command { key: Some(key), ..self }
    }
}

/// Every command.
#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    row("stepi", &["si"], "[N]", "run one quad", |d, n| go(d, Motion::Quad, Forward, n)).on('i'),
    row("step", &["s"], "[N]", "run one statement, into calls", |d, n| go(d, Motion::Statement, Forward, n)).on('s'),
    row("next", &["n"], "[N]", "run one statement, over calls", |d, n| go(d, Motion::Over, Forward, n)).on('n'),
    row("finish", &["fin"], "", "run until the selected call returns", |d, n| go(d, Motion::Out, Forward, n)).on('f'),
    row("continue", &["c"], "", "run until something stops it", |d, n| go(d, Motion::Continue, Forward, n)).on('c'),
    row("until", &["u", "advance"], "LINE", "run to a line, a function or a *QUAD", moving::until),
    row("reverse-stepi", &["rsi"], "[N]", "go back one quad", |d, n| go(d, Motion::Quad, Backward, n)).on('I'),
    row("reverse-step", &["rs"], "[N]", "go back one statement, into calls", |d, n| go(d, Motion::Statement, Backward, n)).on('S'),
    row("reverse-next", &["rn"], "[N]", "go back one statement, over calls", |d, n| go(d, Motion::Over, Backward, n)).on('N'),
    row("reverse-finish", &["rf"], "", "go back to the GOSUB of the selected call", |d, n| go(d, Motion::Out, Backward, n)).on('F'),
    row("reverse-continue", &["rc"], "", "go back until something stops it", |d, n| go(d, Motion::Continue, Backward, n)).on('C'),
    row("goto", &[], "STEP|start|end", "go to any step, past breakpoints", moving::goto),
    row("restart", &[], "", "go to step 0, and forget what `set` did", moving::restart),
    row("run", &["r"], "", "restart, and continue", moving::run),
    row("break", &["b"], "LINE|FUNCTION|*QUAD [if EXPR]", "stop there, in either direction", |d, place| stopping::break_at(d, place, false)),
    row("tbreak", &[], "LINE|FUNCTION|*QUAD [if EXPR]", "stop there once", |d, place| stopping::break_at(d, place, true)),
    row("watch", &[], "EXPR [if EXPR]", "stop when its value changes, in either direction", stopping::watch),
    row("condition", &[], "N [EXPR]", "give breakpoint N a condition, or none", stopping::condition),
    row("ignore", &[], "N COUNT", "let the next COUNT hits of breakpoint N pass", stopping::ignore),
    row("delete", &["d"], "[N...]", "delete breakpoints and watchpoints; all, with no N", stopping::delete),
    row("clear", &[], "[LINE|FUNCTION|*QUAD]", "delete the breakpoints there, or on this line", stopping::clear),
    row("disable", &[], "[N...]", "keep them, but let the run pass; all, with no N", |d, which| stopping::enable(d, which, false)),
    row("enable", &[], "[N...]", "let them stop the run again; all, with no N", |d, which| stopping::enable(d, which, true)),
    row("print", &["p"], "EXPR", "work out an expression, and leave the run as it is", looking::print),
    row("set", &[], "NAME = EXPR", "change a variable; in the past, that starts a new future", moving::set),
    row("display", &[], "[EXPR]", "print an expression at every stop", looking::display),
    row("undisplay", &[], "[N]", "stop printing display N; all, with no N", looking::undisplay),
    row("explain", &["e"], "", "the next quad in a sentence, with its address sums", looking::explain),
    row("why", &[], "NAME", "the writes that made a value; --statements or --quads before NAME picks the rows", looking::why),
    row("backtrace", &["bt", "where"], "[N]", "the calls in progress", looking::backtrace),
    row("frame", &["f"], "[N]", "select call #N", looking::frame),
    row("up", &[], "[N]", "select the caller", looking::up).on('u'),
    row("down", &[], "[N]", "select the callee", looking::down).on('d'),
    row("info", &["i"], "TOPIC", "locals, args, globals, frame, breakpoints, display, stacks, registers, heap or output", info::info),
    row("list", &["l"], "[LINE|FUNCTION]", "the source around a place", looking::list),
    row("disassemble", &["disa", "quads"], "[FUNCTION|*QUAD]", "the quads around a place", looking::disassemble),
    row("x", &[], "NAME|@ADDRESS [COUNT]", "cells in a row, with their addresses", looking::examine),
    row("map", &[], "", "the partitions, and how full they are", looking::map),
    row("input", &[], "[TEXT]", "give the program a line of input; with no TEXT, its end", moving::input),
    row("help", &["h", "?"], "[COMMAND]", "these commands", |_, name| help(name)),
    row("quit", &["q", "exit"], "", "leave", |_, _| Ok(Reply::Quit)),
];

fn find(word: &str) -> Result<&'static Command, String> {
    let exact =
        COMMANDS.iter().find(|command| command.name == word || command.aliases.contains(&word));
    let begun: Vec<_> = COMMANDS.iter().filter(|command| command.name.starts_with(word)).collect();
    match (exact, begun.as_slice()) {
        (Some(command), _) | (None, &[command]) => Ok(command),
        (None, []) => {
            let hint = hint(nearest(word, COMMANDS.iter().map(|command| command.name)));
            Err(format!(
                "there is no command `{}`{}",
                excerpt(word, 40),
                if hint.is_empty() { "; try `help`" } else { &hint }
            ))
        }
        _ => Err(format!(
            "`{word}` could be {}",
            begun.iter().map(|command| command.name).collect::<Vec<_>>().join(", ")
        )),
    }
}

fn help(name: &str) -> Outcome {
    let commands = if name.is_empty() { COMMANDS } else { std::slice::from_ref(find(name)?) };
    let lines = commands.iter().flat_map(|command| {
        let usage = format!(
            "{} {}",
            [&[command.name], command.aliases].concat().join(", "),
            command.arguments
        );
        let key = command
            .key
            .filter(|_| !name.is_empty())
            .map(|key| format!("  On the screen, its key is {key}."));
        [format!("  {usage:<27}  {}", command.help)].into_iter().chain(key)
    });
    Ok(Reply::Text(lines.collect()))
}

/// place = LINE | FILE ":" LINE | FUNCTION | LABEL | "*" QUAD. With none, it is where the selected call stands.
fn location(debugger: &Debugger, place: &str) -> CodeLocation {
    if place.is_empty() {
        return CodeLocation::Quad(debugger.selected_quad());
    }
    if let Some(number) = place.strip_prefix('*') {
        // What is no number is no quad either, and the error for that gives their range.
        let program = debugger.machine().program();
        let quad = number.trim().parse().ok().and_then(|number| program.quad_numbered(number));
        return CodeLocation::Quad(quad.unwrap_or(QuadId(u32::MAX)));
    }
    let (file, line) = match place.rsplit_once(':') {
        Some((file, line)) => (Some(file.to_owned()), line),
        None => (None, place),
    };
    match line.parse() {
        Ok(line) => CodeLocation::Line { file, line },
        Err(_) => CodeLocation::Function(place.to_owned()),
    }
}

/// A number that may be left out.
fn number_or<T: std::str::FromStr>(text: &str, default: T) -> Result<T, String> {
    if text.is_empty() { Ok(default) } else { number(text) }
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| {
        format!("expected a number that is not negative, and found `{}`", excerpt(text, 40))
    })
}

impl Debugger {
    /// Carries out, or begins, the command on `line`. All that it says is safe to show.
    pub fn execute(&mut self, line: &str) -> Result<Reply, String> {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return Ok(Reply::Text(Vec::new()));
        }
        let (word, arguments) =
            line.split_at(line.find(|c: char| c.is_whitespace() || c == '/').unwrap_or(line.len()));
        let outcome = find(word).and_then(|command| match (command.arguments, arguments.trim()) {
            ("", "") => (command.run)(self, ""),
            ("", _) => Err(format!("`{}` takes nothing after it", command.name)),
            (wanted, "") if !wanted.starts_with('[') && !command.name.ends_with("break") => {
                Err(format!("usage: {} {wanted}", command.name))
            }
            (_, arguments) => (command.run)(self, arguments),
        });
        match outcome {
            Ok(Reply::Text(lines)) => {
                Ok(Reply::Text(lines.iter().map(|line| printable(line)).collect()))
            }
            other => other.map_err(|message| printable(&message)),
        }
    }

    /// The words that could finish `line`, and where the word that they replace starts.
    pub fn complete(&self, line: &str) -> (usize, Vec<String>) {
        let begun = line
            .rsplit(|c: char| {
                !(c.is_alphanumeric() || c == '_' || c == '-' && !line.trim_start().contains(' '))
            })
            .next()
            .unwrap_or_default();
        let start = line.len() - begun.len();
        let program = self.machine.program();
        let functions = program.functions().map(|(_, function)| function.name.as_str());
        let mut words: Vec<&str> = match line[..start]
            .split_whitespace()
            .next()
            .map(|word| find(word).map(|command| command.name))
        {
            None | Some(Ok("help")) => COMMANDS.iter().map(|command| command.name).collect(),
            Some(Ok("info")) => info::TOPICS.iter().map(|&(name, _)| name).collect(),
            Some(Ok("break" | "tbreak" | "clear" | "until" | "list" | "disassemble"))
                if !line.contains(" if ") =>
            {
                place_names(program).collect()
            }
            _ => {
                let frame = self.selected_call();
                let variables = frame.visible_globals().chain(frame.visible());
                variables.map(|variable| variable.name.as_str()).chain(functions.skip(1)).collect()
            }
        };
        words.retain(|word| word.starts_with(begun));
        words.sort_unstable();
        words.dedup();
        (start, words.into_iter().map(printable).collect())
    }
}
