//! The one table of commands. It feeds `:help` and completion too.

mod files;
mod looking;
mod translate;

use quadrille_vm::excerpt;

use super::echo::Echo;
use super::workspace::Workspace;
use super::{Desk, Reply, Session, Verdict};
use crate::driver::Lang;
use crate::formats::listing;
use files::{load, reload, sample, save};
use looking::{code, debug, mamarracho, syntax, type_of};
use translate::translate;

/// A reply, or an early one that says what went wrong.
type Outcome = Result<Reply, Box<Reply>>;

pub struct Command {
    pub name: &'static str,
    usage: &'static str,
    pub argument: Argument,
    help: &'static str,
    run: fn(&mut Session, &str, &mut dyn Desk) -> Outcome,
}

/// What follows a command's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Nothing,
    Code,
    Path,
    Lang,
    Sample,
    Parts,
    Command,
}

pub const PARTS: [&str; 6] = ["names", "quads", "cells", "x86", "all", "none"];

const fn row(
    name: &'static str,
    usage: &'static str,
    argument: Argument,
    help: &'static str,
    run: fn(&mut Session, &str, &mut dyn Desk) -> Outcome,
) -> Command {
    Command { name, usage, argument, help, run }
}

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    row("vars", "", Argument::Nothing, "what is declared, with addresses and values", |s, _, _| Ok(Reply::answer(s.current.vars()))),
    row("type", "EXPR", Argument::Code, "an expression's type, without running it", type_of),
    row("tokens", "[ENTRY]", Argument::Code, "the tokens of an entry, or of the last", |s, text, _| syntax(s, text, false)),
    row("ast", "[ENTRY]", Argument::Code, "its syntax tree", |s, text, _| syntax(s, text, true)),
    row("quads", "[ENTRY|FUNCTION]", Argument::Code, "its quads, without running it", |s, text, _| code(s, text, Workspace::quads)),
    row("translate", "[ENTRY]", Argument::Code, "how those are made, with the stacks at each step", translate),
    row("mam", "[ENTRY]", Argument::Code, "in Flecha, its Mamarracho", mamarracho),
    row("x86", "[ENTRY|FUNCTION]", Argument::Code, "its assembly", |s, text, _| code(s, text, Workspace::x86)),
    row("map", "", Argument::Nothing, "the memory map, and how full it is", |s, _, _| Ok(Reply::answer(listing::map(s.current.machine.program())))),
    row("mem", "", Argument::Nothing, "the global and constant cells", |s, _, _| Ok(Reply::answer(s.current.memory()))),
    row("why", "NAME", Argument::Code, "the writes that made a value", |s, name, desk| s.current.why(name, s.is_interactive, desk).map(Reply::answer).map_err(misused)),
    row("debug", "[ENTRY]", Argument::Code, "step an entry, or the last; it changes nothing", debug),
    row("show", "[PART...]", Argument::Parts, "what to echo: names, quads, cells, x86, all, none", show),
    row("undo", "", Argument::Nothing, "take back the last entry, :reset or :load", |s, _, desk| Ok(remark(format!("took back {}", s.undo(desk)?)))),
    row("redo", "", Argument::Nothing, "do again what :undo took back", |s, _, desk| Ok(remark(format!("brought back {}", s.redo(desk)?)))),
    row("reset", "", Argument::Nothing, "take back every entry of this language", reset),
    row("lang", "[LANGUAGE]", Argument::Lang, "go over to a language; each keeps its own state", lang),
    row("load", "FILE", Argument::Path, "run a program as an entry, or restore a session", load),
    row("reload", "", Argument::Nothing, "load that file again", reload),
    row("save", "FILE", Argument::Path, "save the session; :save! overwrites another", |s, path, desk| save(s, path, desk, false)),
    row("sample", "[NAME]", Argument::Sample, "list the samples, or show and load one", sample),
    row("help", "[COMMAND]", Argument::Command, "these commands", |_, name, _| help(name)),
    row("quit", "", Argument::Nothing, "leave, as Ctrl-D does", |_, _, _| Ok(Reply::new(Verdict::Quit, String::new()))),
];

/// GHCi's abbreviations, which would otherwise fit two commands, and evcxr's `:clear`.
const ALIASES: [(&str, &str); 6] = [
    ("?", "help"),
    ("q", "quit"),
    ("l", "load"),
    ("r", "reload"),
    ("t", "type"),
    ("clear", "reset"),
];

fn misused(message: impl AsRef<str>) -> Box<Reply> {
    Reply::misused(message).into()
}

pub fn find(word: &str) -> Result<&'static Command, String> {
    let word = word.trim_end_matches('!');
    let word = ALIASES.iter().find(|(alias, _)| *alias == word).map_or(word, |(_, name)| name);
    match *COMMANDS.iter().filter(|command| command.name.starts_with(word)).collect::<Vec<_>>() {
        [command] => Ok(command),
        [] => Err(format!("there is no command `:{}`; :help lists them", excerpt(word, 40))),
        ref many => Err(format!(
            "`:{word}` could be :{}",
            many.iter().map(|command| command.name).collect::<Vec<_>>().join(", :")
        )),
    }
}

/// `line` is what follows the colon.
pub fn carry_out(session: &mut Session, line: &str, desk: &mut dyn Desk) -> Outcome {
    let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let (command, mut argument) = (find(word).map_err(misused)?, argument.trim());
    if command.argument == Argument::Path {
        argument = argument.trim_matches(['"', '\'']);
    }
    let fits = if argument.is_empty() {
        command.usage.is_empty() || command.usage.starts_with('[')
    } else {
        !command.usage.is_empty()
    };
    if !fits {
        return Err(misused(format!("usage: :{} {}", command.name, command.usage)));
    }
    if command.name == "save" && word.ends_with('!') {
        return save(session, argument, desk, true);
    }
    (command.run)(session, argument, desk)
}

fn help(name: &str) -> Outcome {
    let line = |command: &Command| {
        format!("{:<25} {}\n", format!(":{} {}", command.name, command.usage), command.help)
    };
    if !name.is_empty() {
        return find(name.trim_start_matches(':')).map(line).map(Reply::answer).map_err(misused);
    }
    let footer = "\nA command may be shortened. A name can be defined again: a function with the\n\
                  same signature replaces the old one for its callers, who otherwise keep it.";
    Ok(Reply::answer(COMMANDS.iter().map(line).collect::<String>() + footer))
}

fn show(session: &mut Session, parts: &str, _: &mut dyn Desk) -> Outcome {
    let parts: Vec<_> = parts.split([' ', ',']).filter(|part| !part.is_empty()).collect();
    if let Some(unknown) = parts.iter().find(|part| !PARTS.contains(part)) {
        return Err(misused(format!(
            "`{unknown}` is no part of the echo; they are {}",
            PARTS.join(", ")
        )));
    }
    if !parts.is_empty() {
        let [names, quads, cells, x86] =
            [0, 1, 2, 3].map(|part| parts.contains(&PARTS[part]) || parts.contains(&"all"));
        session.echo = Some(Echo { names, quads, cells, x86 });
    }
    let Echo { names, quads, cells, x86 } = session.echo.unwrap_or(session.current.usual_echo());
    let shown: Vec<_> = PARTS
        .into_iter()
        .zip([names, quads, cells, x86])
        .filter_map(|(part, on)| on.then_some(part))
        .collect();
    Ok(Reply::answer(format!(
        "the echo shows {}",
        if shown.is_empty() { "nothing".to_owned() } else { shown.join(", ") }
    )))
}

/// A remark that only a terminal needs.
fn remark(text: String) -> Reply {
    Reply { echo: Reply::answer(format!("  {text}")).answer, ..Reply::answer("") }
}

/// Puts `next` in the place of the present work, as `command` asks, and says what is `done`.
fn start_over(session: &mut Session, next: Workspace, command: String, done: &str) -> Reply {
    let had_work = session.replace(next, command);
    session.current.trail.branch();
    remark(format!("{done}{}", if had_work { "; :undo brings back the earlier work" } else { "" }))
}

fn reset(session: &mut Session, _: &str, _: &mut dyn Desk) -> Outcome {
    let empty = session.workspace(session.lang())?;
    Ok(start_over(session, empty, ":reset".to_owned(), "nothing is declared"))
}

/// The names that `:lang` takes.
pub fn languages() -> Vec<&'static str> {
    Lang::all().filter(|lang| lang.source().is_some()).map(Lang::name).collect()
}

fn lang(session: &mut Session, name: &str, _: &mut dyn Desk) -> Outcome {
    let choices = format!("the languages are {}", languages().join(", "));
    if name.is_empty() {
        return Ok(Reply { echo: remark(choices).echo, ..Reply::answer(session.lang().name()) });
    }
    session.switch(name.parse().map_err(|_| misused(choices))?)?;
    Ok(Reply::answer(""))
}
