//! The one table of commands. It feeds `:help` and completion too.

use quadrille_vm::{QuadId, SourceFile, Type, excerpt};

use super::views::Echo;
use super::workspace::Workspace;
use super::{Desk, Reply, Session, Verdict, replay, saved};
use crate::class::Sample;
use crate::driver::{Lang, list_tokens, on_deep_stack};
use crate::object::listing;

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
    row("mam", "[ENTRY]", Argument::Code, "in Flecha, its Mamarracho", mamarracho),
    row("x86", "[ENTRY|FUNCTION]", Argument::Code, "its assembly", |s, text, _| code(s, text, Workspace::x86)),
    row("map", "", Argument::Nothing, "the memory map, and how full it is", |s, _, _| Ok(Reply::answer(listing::map(s.current.machine.program())))),
    row("mem", "", Argument::Nothing, "the global and constant cells", |s, _, _| Ok(Reply::answer(s.current.memory()))),
    row("why", "NAME", Argument::Code, "the writes that made a value", |s, name, desk| s.current.why(name, desk).map(Reply::answer).map_err(misused)),
    row("debug", "[ENTRY]", Argument::Code, "step an entry, or the last; it changes nothing", debug),
    row("show", "[PART...]", Argument::Parts, "what to echo: names, quads, cells, x86, all, none", show),
    row("undo", "", Argument::Nothing, "take back the last entry", undo),
    row("reset", "", Argument::Nothing, "take back every entry of this language", reset),
    row("lang", "[LANGUAGE]", Argument::Lang, "go over to a language; each keeps its own state", lang),
    row("load", "FILE", Argument::Path, "run a program as an entry, or restore a session", load),
    row("reload", "", Argument::Nothing, "load that file again", reload),
    row("save", "FILE", Argument::Path, "save the session; :save! overwrites", |s, path, desk| save(s, path, desk, false)),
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
    match command.name {
        _ if !fits => Err(misused(format!("usage: :{} {}", command.name, command.usage))),
        "save" if word.ends_with('!') => save(session, argument, desk, true),
        _ => (command.run)(session, argument, desk),
    }
}

fn help(name: &str) -> Outcome {
    let line = |command: &Command| {
        format!("{:<25} {}\n", format!(":{} {}", command.name, command.usage), command.help)
    };
    if !name.is_empty() {
        return find(name.trim_start_matches(':')).map(line).map(Reply::answer).map_err(misused);
    }
    let footer = "\nAny start of a name will do. A name can be defined again: a function with the same\n\
                  signature replaces the old one for its callers, and otherwise they keep the old one.";
    Ok(Reply::answer(COMMANDS.iter().map(line).collect::<String>() + footer))
}

fn type_of(session: &mut Session, text: &str, _: &mut dyn Desk) -> Outcome {
    session.current.preview(
        SourceFile::new("expression", text),
        &session.reporter,
        |workspace, added| {
            if added.value.is_some_and(|value| value.ty() == Type::Dynamic) {
                return Reply::answer(
                    "this language has no types: enter the expression, to see its value",
                );
            }
            let ty = added
                .value
                .map_or("void", |value| workspace.machine.program().dialect.type_name(value.ty()));
            Reply::answer(format!("{text} : {ty}"))
        },
    )
}

/// `text` as a file, or the last entry if it is empty.
fn entry_or_last(session: &Session, text: &str) -> Result<SourceFile, Box<Reply>> {
    let last = session.current.failed.as_ref().or(session.current.history.last());
    match text {
        "" => last
            .map(|entry| entry.file.clone())
            .ok_or_else(|| misused("there is no entry yet: put one after the command")),
        _ => Ok(SourceFile::new("entry", text)),
    }
}

fn syntax(session: &mut Session, text: &str, as_tree: bool) -> Outcome {
    let (file, language) = (entry_or_last(session, text)?, session.current.language);
    let listing = on_deep_stack(|| {
        if as_tree {
            language.entry_outline(file.text()).map(|tree| tree.text())
        } else {
            list_tokens(language, &file)
        }
    });
    listing.map(Reply::answer).map_err(|errors| {
        Reply::new(Verdict::Rejected, session.reporter.render(&[file], &errors)).into()
    })
}

fn code(
    session: &mut Session,
    text: &str,
    view: fn(&Workspace, &[QuadId], usize) -> String,
) -> Outcome {
    let of_last = |workspace: &Workspace| {
        let quads = workspace
            .history
            .last()
            .map(|entry| workspace.quads_since(entry.before))
            .unwrap_or_default();
        Reply::answer(if quads.is_empty() {
            "it makes no quads".to_owned()
        } else {
            view(workspace, &quads, usize::MAX)
        })
    };
    let (file, workspace) = (entry_or_last(session, text)?, &mut session.current);
    match workspace.quads_of(text) {
        Some(quads) => Ok(Reply::answer(view(workspace, &quads, usize::MAX))),
        None if text.is_empty() && workspace.failed.is_none() => Ok(of_last(workspace)),
        None => workspace.preview(file, &session.reporter, |workspace, _| of_last(workspace)),
    }
}

fn mamarracho(session: &mut Session, text: &str, _: &mut dyn Desk) -> Outcome {
    let (file, workspace) = (entry_or_last(session, text)?, &mut session.current);
    let view = |workspace: &Workspace| workspace.compiler.mamarracho().map(|code| code.text());
    let code = if text.is_empty() && workspace.failed.is_none() {
        view(workspace)
    } else {
        workspace.preview(file, &session.reporter, |workspace, _| view(workspace))?
    };
    code.map(Reply::answer).ok_or_else(|| misused("only Flecha becomes Mamarracho: try :quads"))
}

fn debug(session: &mut Session, text: &str, desk: &mut dyn Desk) -> Outcome {
    let (file, mut copy) = (entry_or_last(session, text)?, session.current.clone());
    let failed = copy.failed.take().filter(|_| text.is_empty());
    if failed.is_some() || !text.is_empty() {
        copy.compile(file, &session.reporter)?;
    }
    if let (Some(failed), Some(entry)) = (&failed, copy.history.last_mut()) {
        entry.input.clone_from(&failed.input);
    }
    let (mut debugger, listings) =
        copy.debugger_with_listings().ok_or_else(|| misused("there is no entry yet"))?;
    if let Some(failed) = failed {
        // Whoever shows the debugger finishes this move, and so sees the error as a stop.
        debugger.goto(failed.steps);
        replay::wait(&mut debugger, desk).map_err(misused)?;
        debugger.goto(failed.steps + 1);
    }
    desk.debug(&mut debugger, &listings).map(|()| Reply::answer("")).map_err(misused)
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
        session.echo = Echo { names, quads, cells, x86 };
    }
    let Echo { names, quads, cells, x86 } = session.echo;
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

fn undo(session: &mut Session, _: &str, _: &mut dyn Desk) -> Outcome {
    let entry = session.current.undo().ok_or_else(|| misused("there is no entry to take back"))?;
    session.current.failed = None;
    Ok(remark(format!("took back {}: {}", entry.file.name(), excerpt(entry.file.line(1), 50))))
}

fn reset(session: &mut Session, _: &str, _: &mut dyn Desk) -> Outcome {
    session.current = session.workspace(session.lang())?;
    Ok(remark("nothing is declared".to_owned()))
}

fn lang(session: &mut Session, name: &str, _: &mut dyn Desk) -> Outcome {
    if name.is_empty() {
        return Ok(Reply::answer(session.lang().name()));
    }
    session.switch(name.parse().map_err(misused)?)?;
    Ok(Reply::answer(""))
}

fn load(session: &mut Session, path: &str, desk: &mut dyn Desk) -> Outcome {
    let file = desk.read_file(path).map_err(misused)?;
    session.loaded = Some(path.to_owned());
    if saved::is_session(file.text()) {
        restore(session, &file, desk)
    } else {
        run_file(session, file, desk)
    }
}

fn reload(session: &mut Session, _: &str, desk: &mut dyn Desk) -> Outcome {
    let path = session
        .loaded
        .clone()
        .ok_or_else(|| misused("no file has been loaded yet: try :load FILE"))?;
    load(session, &path, desk)
}

/// Enters `file` in its own language. If that fails, the prompt stays in the one that it was in.
fn run_file(session: &mut Session, file: SourceFile, desk: &mut dyn Desk) -> Outcome {
    let before = session.lang();
    let is_other = |lang: &Lang| {
        lang.source().is_none_or(|theirs| !theirs.is_edition_of(session.current.language))
    };
    session.switch(Lang::of(&file).filter(is_other).unwrap_or(before))?;
    let reply = session.enter(file, desk);
    if reply.verdict == Verdict::Rejected {
        session.switch(before)?;
    }
    Ok(reply)
}

fn restore(session: &mut Session, file: &SourceFile, desk: &mut dyn Desk) -> Outcome {
    let saved = saved::read(file.text())
        .map_err(|(line, message)| misused(format!("{}:{line}: {message}", file.name())))?;
    let mut workspace = session.workspace(saved.lang)?;
    for (text, input) in &saved.entries {
        let reply = workspace.enter_again(session.number(text), input, desk, &session.reporter);
        if !reply.ran_well() {
            return Err(reply.into());
        }
    }
    session.switch(saved.lang)?;
    session.current = workspace;
    Ok(remark(format!("restored {} entries", saved.entries.len())))
}

fn save(session: &mut Session, path: &str, desk: &mut dyn Desk, overwrite: bool) -> Outcome {
    desk.write_file(path, &saved::write(&session.current), overwrite).map_err(misused)?;
    Ok(remark(format!("saved {} entries in {path}", session.current.history.len())))
}

fn sample(session: &mut Session, name: &str, desk: &mut dyn Desk) -> Outcome {
    if name.is_empty() {
        return Ok(Reply::answer(Sample::list()));
    }
    let file = Sample::find(name).map_err(misused)?.file();
    writeln!(desk, "{}", file.text()).map_err(|error| misused(error.to_string()))?;
    run_file(session, file, desk)
}
