//! The one table of commands. It feeds line mode, the screen's keys and its `:` line, help and
//! completion. Names and abbreviations are gdb's, where gdb has one.

mod info;
mod looking;
mod moving;
mod stopping;

use super::lookup::suggestion;
use super::{Debugger, Direction::*, Motion};
use crate::{FunctionId, excerpt, printable};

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
    row("stepi", &["si"], "[N]", "run one quad", |d, n| d.go(Motion::Quad, Forward, n)).on('i'),
    row("step", &["s"], "[N]", "run one statement, into calls", |d, n| d.go(Motion::Statement, Forward, n)).on('s'),
    row("next", &["n"], "[N]", "run one statement, over calls", |d, n| d.go(Motion::Over, Forward, n)).on('n'),
    row("finish", &["fin"], "", "run until the selected call returns", |d, n| d.go(Motion::Out, Forward, n)).on('f'),
    row("continue", &["c"], "", "run until something stops it", |d, n| d.go(Motion::Continue, Forward, n)).on('c'),
    row("until", &["u", "advance"], "LINE", "run to a line, a function or a *QUAD", Debugger::until),
    row("reverse-stepi", &["rsi"], "[N]", "go back one quad", |d, n| d.go(Motion::Quad, Backward, n)).on('I'),
    row("reverse-step", &["rs"], "[N]", "go back one statement, into calls", |d, n| d.go(Motion::Statement, Backward, n)).on('S'),
    row("reverse-next", &["rn"], "[N]", "go back one statement, over calls", |d, n| d.go(Motion::Over, Backward, n)).on('N'),
    row("reverse-finish", &["rf"], "", "go back to the GOSUB of the selected call", |d, n| d.go(Motion::Out, Backward, n)).on('F'),
    row("reverse-continue", &["rc"], "", "go back until something stops it", |d, n| d.go(Motion::Continue, Backward, n)).on('C'),
    row("goto", &[], "STEP|start|end", "go to any step, past breakpoints", Debugger::goto_step),
    row("restart", &[], "", "go to step 0, and forget what `set` did", Debugger::restart),
    row("run", &["r"], "", "restart, and continue", Debugger::run_afresh),
    row("break", &["b"], "LINE|FUNCTION|*QUAD [if EXPR]", "stop there, in either direction", |d, place| d.set_breakpoint(place, false)),
    row("tbreak", &[], "LINE|FUNCTION|*QUAD [if EXPR]", "stop there once", |d, place| d.set_breakpoint(place, true)),
    row("watch", &[], "NAME|@ADDRESS [if EXPR]", "stop when it changes, in either direction", Debugger::set_watchpoint),
    row("condition", &[], "N [EXPR]", "give breakpoint N a condition, or none", Debugger::set_condition),
    row("ignore", &[], "N COUNT", "let the next COUNT hits of breakpoint N pass", Debugger::ignore),
    row("delete", &["d"], "[N...]", "delete breakpoints and watchpoints; all, with no N", Debugger::delete),
    row("print", &["p"], "EXPR", "work out an expression, and leave the run as it is", Debugger::print),
    row("set", &[], "NAME = EXPR", "change a variable; in the past, that starts a new future", Debugger::set),
    row("display", &[], "[EXPR]", "print an expression at every stop", Debugger::display),
    row("undisplay", &[], "[N]", "stop printing display N; all, with no N", Debugger::undisplay),
    row("explain", &["e"], "", "the next quad in a sentence, with its address sums", Debugger::explain_next),
    row("why", &[], "NAME", "the chain of writes that made a value", Debugger::why_named),
    row("backtrace", &["bt", "where"], "[N]", "the calls in progress", Debugger::backtrace),
    row("frame", &["f"], "[N]", "select call #N", Debugger::frame),
    row("up", &[], "[N]", "select the caller", |d, n| d.shift_frame(n, true)).on('u'),
    row("down", &[], "[N]", "select the callee", |d, n| d.shift_frame(n, false)).on('d'),
    row("info", &["i"], "TOPIC", "locals, args, globals, breakpoints, display, stacks, registers, heap or output", Debugger::info),
    row("list", &["l"], "[LINE|FUNCTION]", "the source around a place", Debugger::list),
    row("disassemble", &["quads"], "[FUNCTION|*QUAD]", "the quads around a place", Debugger::disassemble),
    row("x", &[], "NAME|@ADDRESS [COUNT]", "cells in a row, with their addresses", Debugger::examine),
    row("map", &[], "", "the partitions, and how full they are", Debugger::map),
    row("input", &[], "[TEXT]", "give the program a line of input; with no TEXT, its end", Debugger::feed),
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
            let hint = suggestion(word, COMMANDS.iter().map(|command| command.name));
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
        self.drop_expressions();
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
            Some(Ok("info")) => info::TOPICS.to_vec(),
            Some(Ok("break" | "tbreak" | "until" | "list" | "disassemble"))
                if !line.contains(" if ") =>
            {
                functions.collect()
            }
            _ => {
                let owners = [FunctionId::TOP, self.machine.function_of(self.selected_frame())];
                let variables =
                    owners.into_iter().flat_map(|owner| self.visible(self.selected_depth(), owner));
                variables.map(|variable| variable.name.as_str()).chain(functions.skip(1)).collect()
            }
        };
        words.retain(|word| word.starts_with(begun));
        words.sort_unstable();
        words.dedup();
        (start, words.into_iter().map(printable).collect())
    }
}
