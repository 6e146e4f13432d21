//! A page that steps both ways and needs nothing else: its style, its data and its script are inside.

use std::io::{self, Write};

use quadrille_vm::printable;
use serde_json::Value;

use super::markup::html;
use super::words::{self, Locale};

/// What one kind of page adds to `page.css`, `header.html` and `stepper.js`.
pub struct Page {
    /// The id of the element that holds its data, as JSON.
    pub data: &'static str,
    pub style: &'static str,
    pub body: &'static str,
    pub script: &'static str,
}

impl Page {
    /// Writes all that comes before the data.
    pub fn open(&self, title: &str, out: &mut dyn Write) -> io::Result<()> {
        head(title, &[include_str!("page.css"), self.style].concat(), Locale::En, out)?;
        write!(out, "{}{}", include_str!("header.html"), self.body)?;
        write!(out, "<script id=\"{}\" type=\"application/json\">", self.data)
    }

    /// Writes all that comes after the data.
    pub fn close(&self, out: &mut dyn Write) -> io::Result<()> {
        let script = [include_str!("stepper.js"), self.script].join("\n");
        writeln!(out, "</script>\n<script type=\"module\">\n{script}</script>\n</html>")
    }
}

/// Opens an HTML document.
pub fn head(title: &str, style: &str, locale: Locale, out: &mut dyn Write) -> io::Result<()> {
    let language = locale.say(words::LANGUAGE_TAG);
    writeln!(out, "<!doctype html>\n<html lang=\"{language}\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<title>{}</title>\n<style>\n{style}</style>", html(&printable(title)))
}

/// `text` with its line breaks, and no other control characters.
pub fn legible(text: &str) -> String {
    let lines = text.split('\n').map(|line| printable(&line.replace('\t', "    ")));
    lines.collect::<Vec<_>>().join("\n")
}

/// With no `<` in it, no text can close its `<script>`.
pub fn embed(data: &Value) -> String {
    data.to_string().replace('<', "\\u003c")
}
