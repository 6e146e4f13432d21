//! What the editor asks: a file's text, its tokens and its errors.

use quadrille::vm::{Span, TokenClass, excerpt};
use quadrille::{Diagnostic, Label, Lang, Severity, repl};
use serde_json::{Value, json};

use crate::project::Project;
use crate::request::{Fields, Outcome};

const MOST_DIAGNOSTICS: usize = 100;

/// The most characters of a message.
const LONGEST_MESSAGE: usize = 2000;

/// For each byte of a text, and for its end, the offset in UTF-16, which is how JavaScript counts.
struct Offsets(Vec<u32>);

impl Offsets {
    fn of(text: &str) -> Offsets {
        let (mut offsets, mut units) = (Vec::with_capacity(text.len() + 1), 0);
        for c in text.chars() {
            offsets.extend(std::iter::repeat_n(units, c.len_utf8()));
            units += c.len_utf16() as u32;
        }
        offsets.push(units);
        Offsets(offsets)
    }

    fn span(&self, span: Span) -> [u32; 2] {
        [span.start, span.end].map(|byte| self.0[(byte as usize).min(self.0.len() - 1)])
    }

    fn label(&self, label: &Label) -> Value {
        let [from, to] = self.span(label.span);
        json!({ "from": from, "to": to, "label": excerpt(&label.text, LONGEST_MESSAGE) })
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> Value {
        let mut value = self.label(&diagnostic.primary);
        value["severity"] = json!(match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        });
        value["message"] = json!(excerpt(&diagnostic.message, LONGEST_MESSAGE));
        value["help"] = json!(diagnostic.help.as_deref().map(advice));
        value["related"] = diagnostic.others.iter().map(|label| self.label(label)).collect();
        value
    }
}

/// The page has a menu where the command has `--lang`.
fn advice(help: &str) -> String {
    help.replace("try --lang ", "set the language to ")
}

/// The text of a file that the user has opened, and what it holds.
pub fn decode(request: Fields<'_>) -> Outcome<Value> {
    let bytes: Vec<u8> = request.text("bytes").chars().map(|c| c as u8).collect();
    let file =
        quadrille::decode(request.text("name"), &bytes).map_err(|error| error.to_string())?;
    let (kind, lang) = if repl::is_session(file.text()) {
        ("session", None)
    } else if file.name().to_lowercase().ends_with(".toml") {
        ("map", None)
    } else {
        ("program", Lang::of(&file))
    };
    Ok(json!({ "text": file.text(), "lang": lang.map(Lang::name), "kind": kind }))
}

pub fn tokens(project: &Project) -> Outcome<Value> {
    let Ok((file, lang)) = project.source() else {
        return Ok(json!({ "lang": null, "tokens": [] }));
    };
    let offsets = Offsets::of(file.text());
    let tokens = lang.tokens(file.text()).into_iter().filter_map(|(span, class)| {
        let class = match class {
            TokenClass::Keyword => "keyword",
            TokenClass::Type => "type",
            TokenClass::Number => "number",
            TokenClass::Text => "text",
            TokenClass::Comment => "comment",
            TokenClass::Error => "error",
            _ => return None,
        };
        let [from, to] = offsets.span(span);
        Some(json!([from, to, class]))
    });
    Ok(json!({ "lang": lang.name(), "tokens": tokens.collect::<Value>() }))
}

pub fn check(project: &Project) -> Outcome<Value> {
    if project.text.trim().is_empty() {
        let lang = project.source().ok().map(|(_, lang)| lang.name());
        return Ok(json!({ "lang": lang, "diagnostics": [] }));
    }
    let ((file, lang), mut options) = (project.source()?, project.options()?);
    options.passes.clear();
    let offsets = Offsets::of(file.text());
    let mut diagnostics = match quadrille::compile(file, lang, &options) {
        Ok(compiled) => [compiled.warnings, compiled.notes].concat(),
        Err(rejected) => rejected.diagnostics,
    };
    // No warning takes the place of an error.
    diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
    diagnostics.truncate(MOST_DIAGNOSTICS);
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    let diagnostics: Value = diagnostics.iter().map(|one| offsets.diagnostic(one)).collect();
    Ok(json!({ "lang": lang.name(), "diagnostics": diagnostics }))
}
