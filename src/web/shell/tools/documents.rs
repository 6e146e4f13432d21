//! The files that the page can download. Their options are those of the commands.

use std::ops::RangeInclusive;

use quadrille::class::trace::{Format, Trace};
use quadrille::class::{
    Exercise, Handout, HandoutOptions, Moment, Sheets, Steps, Topic, parse_lines,
};
use quadrille::vm::Notation;
use quadrille::{EmitError, Reporter, Run, Stage, Style};
use serde_json::{Value, json};

use super::Collector;
use crate::limits::MAX_STEPS;
use crate::project::{Project, report};
use crate::request::{Fields, Outcome, choice, name_of};

pub struct Download {
    pub name: String,
    pub text: String,
}

impl Download {
    pub fn json(&self) -> Value {
        let mime = match self.name.rsplit('.').next() {
            Some("html") => "text/html",
            Some("svg") => "image/svg+xml",
            Some("md") => "text/markdown",
            Some("csv") => "text/csv",
            Some("json") => "application/json",
            Some("txt") => "text/plain",
            // A browser would add `.txt` to the name of plain text.
            _ => "application/octet-stream",
        };
        json!({ "name": self.name, "mime": mime, "text": self.text })
    }
}

pub fn make(request: Fields<'_>) -> Outcome<Value> {
    let project = request.project();
    let (ending, text) = match request.text("kind") {
        "handout" => handout(&project, request),
        "trace" => trace(&project, request),
        "translation" => translation(&project, request),
        "exercise" => exercise(&project, request),
        "listing" => listing(&project, request),
        other => Err(format!("there is no download called `{other}`")),
    }?;
    Ok(Download { name: format!("{}{ending}", project.stem()), text }.json())
}

/// What follows the program's name in the file's, and the file's text.
type Document = Outcome<(String, String)>;

fn format(request: Fields<'_>) -> Outcome<Format> {
    Ok(request.choice("format")?.unwrap_or(Format::Html))
}

/// Such as `-trace-answers.html`.
fn ending(what: &str, request: Fields<'_>) -> String {
    let answers = if request.flag("answers") { "-answers" } else { "" };
    let extension = match request.given("format").unwrap_or("html") {
        "text" => "txt",
        other => other,
    };
    format!("-{what}{answers}.{extension}")
}

fn lines(request: Fields<'_>) -> Outcome<Option<RangeInclusive<u32>>> {
    request.given("lines").map(parse_lines).transpose()
}

fn notation(request: Fields<'_>) -> Notation {
    if request.flag("addresses") { Notation::Addresses } else { Notation::Names }
}

/// The values to leave out of a handout or a trace, if any.
fn blanks(request: Fields<'_>) -> Outcome<Option<Exercise>> {
    let mut exercise = Exercise::default();
    exercise.blanks = match request.count("blanks")? {
        Some(count @ 1..) => count,
        _ if request.list("blank").is_empty() => return Ok(None),
        _ => usize::MAX,
    };
    exercise.seed = request.number("seed")?.unwrap_or_default();
    exercise.answers = request.flag("answers");
    Ok(Some(exercise))
}

fn handout(project: &Project, request: Fields<'_>) -> Document {
    let moment = match request.given("at") {
        Some(at) => at.parse()?,
        None => request.number("step")?.map_or(Moment::End, Moment::Step),
    };
    let mut options = HandoutOptions::default();
    options.parts = request.list("show").iter().map(|name| choice(name)).collect::<Outcome<_>>()?;
    options.title = request.given("title").map(str::to_owned);
    (options.landscape, options.all_cells) = (request.flag("landscape"), request.flag("allCells"));
    options.locale = request.choice("locale")?.unwrap_or_default();

    let mut debugger = project.debugger(project.compile(&Reporter::default())?)?;
    debugger.set_max_steps(MAX_STEPS);
    let trap = moment.reach(&mut debugger).map_err(|unreached| unreached.to_string())?;
    let mut sheet = Handout::with_options(&debugger, trap.as_ref(), &options);
    if let Some(exercise) = blanks(request)? {
        let names = request.list("blank");
        sheet = sheet.into_exercise_on(&names, &exercise).map_err(|error| error.to_string())?;
        if sheet.blanks() == 0 {
            return Err("there is no value to fill in at this moment: choose another".to_owned());
        }
    }
    let text = match request.given("format").unwrap_or("html") {
        "html" => sheet.html(),
        "svg" => sheet.svg(),
        "md" => sheet.markdown(),
        "text" => sheet.text(),
        _ => return Err("a handout is html, svg, md or text".to_owned()),
    };
    Ok((ending(&format!("step-{}", debugger.machine().steps()), request), text))
}

fn trace(project: &Project, request: Fields<'_>) -> Document {
    let mut trace = Trace::default();
    (trace.from, trace.to) = (request.number("from")?.unwrap_or(1), request.number("to")?);
    if let Some(to) = trace.to.filter(|&to| to < trace.from.max(1)) {
        return Err(format!("step {to} is before the first step, {}", trace.from.max(1)));
    }
    (trace.vars, trace.blank) = (request.list("vars"), request.list("blank"));
    (trace.format, trace.exercise) = (format(request)?, blanks(request)?);
    trace.by = request.choice("by")?.unwrap_or_default();
    trace.locale = request.choice("locale")?.unwrap_or_default();

    let mut machine = project.machine(project.compile(&Reporter::default())?)?;
    let (mut run, mut out) = (Run::default(), Collector::default());
    (run.input, run.max_steps) = (project.whole_input(), Some(MAX_STEPS));
    let end = trace.write(&mut machine, run, &mut Collector::default(), &mut out);
    end.map_err(|error| error.to_string())?;
    Ok((ending("trace", request), out.text()))
}

fn translation(project: &Project, request: Fields<'_>) -> Document {
    let mut steps = Steps::default();
    steps.lines = lines(request)?.unwrap_or(steps.lines);
    (steps.format, steps.notation) = (format(request)?, notation(request));
    steps.brief = request.flag("brief");

    let translation = project.unoptimised().compile(&Reporter::default())?.translation()?;
    if steps.of(&translation).next().is_none() {
        return Err("those lines have no semantic action: choose others".to_owned());
    }
    let mut out = Collector::default();
    steps.write(&translation, &mut out).map_err(|error| error.to_string())?;
    Ok((ending("translation", request), out.text()))
}

fn exercise(project: &Project, request: Fields<'_>) -> Document {
    let mut sheets = Sheets::new(request.choice("topic")?.unwrap_or(Topic::Quads));
    (sheets.lines, sheets.answers) = (lines(request)?, request.flag("answers"));
    (sheets.format, sheets.notation) = (format(request)?, notation(request));
    sheets.seed = request.number("seed")?.unwrap_or_default();
    sheets.copies = request.count("copies")?.unwrap_or(1);
    sheets.title = request.given("title").map(str::to_owned);
    sheets.locale = request.choice("locale")?.unwrap_or_default();
    let text = sheets.make(&project.unoptimised().compile(&Reporter::default())?)?;
    Ok((ending(&name_of(&sheets.topic), request), text))
}

fn listing(project: &Project, request: Fields<'_>) -> Document {
    let (stage, (file, lang)) =
        (request.choice("stage")?.unwrap_or(Stage::Quads), project.source()?);
    let ending = match stage {
        Stage::Quads | Stage::Cmm | Stage::Asm | Stage::Mam => format!(".{}", name_of(&stage)),
        Stage::X86 => ".s".to_owned(),
        Stage::Runtime => "-runtime.c".to_owned(),
        Stage::AstJson => "-ast.json".to_owned(),
        _ => format!("-{}.txt", name_of(&stage)),
    };
    // An executable has its limits built in, and it will not run in the page.
    let mut options = project.options()?;
    options.limits = Default::default();
    match quadrille::emit(stage, Style::default(), file, lang, &options) {
        Ok((text, _)) => Ok((ending, text)),
        Err(EmitError::Rejected(rejected)) => Err(report(rejected, &Reporter::default())),
        Err(error) => Err(error.to_string()),
    }
}
