//! The manual is true: its examples run, and its links lead somewhere.
//!
//! A page's code blocks are taken in order, in a folder of its own that starts with `samples/`. The
//! words after a block's opening fence say what it is:
//!
//! | fence | the block is |
//! | --- | --- |
//! | `KIND NAME` | saved as the file NAME, for the blocks below |
//! | one of [`LANGUAGES`] | a whole program, which must pass `check` |
//! | `sh` | commands, a line each, which must succeed. Those of `cargo` are left out |
//! | `console` | `$ COMMAND`s or a REPL session, with exactly what they print |
//! | anything else | only for reading. A bare fence may not hide a `quadrille` command |
//!
//! If the commands write a picture that the page shows, the two must be the same.
//! `UPDATE_PICTURE=1 cargo test --test manual` makes them so.
#![cfg(unix)]

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd, TextMergeStream};
use support::terminal::Terminal;
use support::{BINARY, ROOT, can_run_native, quadrille_in};

const LANGUAGES: [&str; 7] = ["patito", "ferlu", "tds", "slp", "flecha", "mam", "quad"];

#[derive(Default)]
struct Page {
    path: PathBuf,
    /// Each code block's fence and text.
    blocks: Vec<(String, String)>,
    /// The targets of links and pictures.
    links: Vec<String>,
    /// Those of them that stand in a table.
    listed: Vec<String>,
    anchors: Vec<String>,
}

impl Page {
    fn read(path: &Path) -> Page {
        let markdown = fs::read_to_string(path).unwrap();
        let mut page = Page { path: path.to_owned(), ..Page::default() };
        let (mut text, mut fence, mut in_table) = (String::new(), String::new(), false);
        for event in TextMergeStream::new(Parser::new_ext(&markdown, Options::ENABLE_TABLES)) {
            match event {
                Event::Text(more) | Event::Code(more) => text += &more,
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    fence = match kind {
                        CodeBlockKind::Fenced(words) => words.into_string(),
                        CodeBlockKind::Indented => String::new(),
                    };
                }
                Event::End(TagEnd::CodeBlock) => page.blocks.push((fence.clone(), text.clone())),
                Event::Start(Tag::Table(_)) => in_table = true,
                Event::End(TagEnd::Table) => in_table = false,
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.listed.extend(in_table.then(|| dest_url.to_string()));
                    page.links.push(dest_url.into_string());
                }
                _ => {}
            }
        }
        page
    }

    /// The file that a link on this page means.
    fn resolve(&self, link: &str) -> PathBuf {
        if link.is_empty() { self.path.clone() } else { self.path.parent().unwrap().join(link) }
    }
}

/// GitHub's name for a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

/// The README, then the pages of `docs/`.
fn manual() -> Vec<Page> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|file| file.unwrap().path());
    let docs = docs.filter(|path| path.extension() == Some("md".as_ref()));
    [Path::new(ROOT).join("README.md")].into_iter().chain(docs).map(|it| Page::read(&it)).collect()
}

/// Runs a line as a reader would. Gives whether it succeeded and all that it printed, or nothing
/// if it is not for this test or this computer.
fn shell(folder: &Path, line: &str) -> Option<(bool, String)> {
    let has = |word| line.split(' ').any(|other| other == word);
    let is_native =
        ["build", "--native", "c-tds", "cc"].into_iter().any(has) || line.starts_with("./");
    if has("cargo") || (is_native && !can_run_native()) {
        return None;
    }
    let programs = Path::new(BINARY).parent().unwrap().display();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {line}")])
        .current_dir(folder)
        .env("PATH", format!("{programs}:{}", std::env::var("PATH").unwrap()))
        .env("HOME", folder)
        .env("NO_COLOR", "1")
        .output()
        .unwrap();
    Some((output.status.success(), trimmed(&String::from_utf8_lossy(&output.stdout))))
}

/// `text` without the blanks that a reader cannot see.
fn trimmed(text: &str) -> String {
    Vec::from_iter(text.trim_end().lines().map(str::trim_end)).join("\n")
}

fn replay_commands(folder: &Path, transcript: &str) {
    for exchange in format!("\n{transcript}").split("\n$ ").skip(1) {
        let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        if let Some((_, printed)) = shell(folder, line) {
            assert!(printed == trimmed(shown), "`{line}` now prints\n{printed}");
        }
    }
}

/// The prompt that starts `line`: `tds>`, `input>` or ` ...`.
fn prompt(line: &str) -> Option<&str> {
    let word = line.trim_start().split(' ').next()?;
    let asks =
        word.strip_suffix('>').is_some_and(|name| name == "input" || LANGUAGES.contains(&name));
    (asks || word == "...").then(|| &line[..line.len() - line.trim_start().len() + word.len()])
}

/// Types at a terminal what follows each prompt, and waits to see the rest.
fn replay_session(folder: &Path, transcript: &str) {
    let lang = transcript.split('>').next().unwrap();
    let mut terminal = Terminal::open_in(folder, &["--lang", lang], 80, 100);
    let mut shown = "Ctrl-D leaves.\n".to_owned();
    for line in transcript.lines() {
        if let Some(prompt) = prompt(line) {
            let asked = format!("{shown}{prompt}");
            terminal.until(&asked, |screen| trimmed(&screen.contents()).contains(&asked));
            terminal.press(&format!("{}\r", line.get(prompt.len() + 1..).unwrap_or_default()));
        }
        shown += &format!("{line}\n");
    }
    terminal.until(&shown, |screen| {
        let screen = trimmed(&screen.contents());
        screen.split_once(&shown).is_some_and(|(_, rest)| prompt(rest) == Some(rest))
    });
}

fn try_block(folder: &Path, fence: &str, text: &str) {
    let (kind, name) = fence.split_once(' ').map_or((fence, None), |(a, b)| (a, Some(b)));
    if LANGUAGES.contains(&kind) {
        let got = quadrille_in(folder, &["check", "--lang", kind, "-"], text);
        assert!(got.status == Some(0) && got.stderr.is_empty(), "{}", got.stderr);
    }
    match (kind, name) {
        (_, Some(name)) => fs::write(folder.join(name), text).unwrap(),
        ("sh", _) => {
            for line in text.lines() {
                if let Some((succeeded, printed)) = shell(folder, line) {
                    assert!(succeeded, "`{line}` fails:\n{printed}");
                }
            }
        }
        ("console", _) if text.starts_with("$ ") => replay_commands(folder, text),
        ("console", _) => replay_session(folder, text),
        ("", _) => {
            let is_command = |line: &str| line.trim_start_matches("$ ").starts_with("quadrille ");
            assert!(!text.lines().any(is_command), "mark this as `sh` or `console`:\n{text}");
        }
        _ => {}
    }
}

fn try_page(page: &Page) {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let copy =
        Command::new("cp").arg("-R").arg(Path::new(ROOT).join("samples")).arg(folder).status();
    assert!(copy.unwrap().success());
    for (fence, text) in &page.blocks {
        try_block(folder, fence, text);
    }
    for link in page.links.iter().filter(|link| link.ends_with(".svg")) {
        let kept = page.resolve(link);
        let Ok(made) = fs::read(folder.join(kept.file_name().unwrap())) else { continue };
        if std::env::var_os("UPDATE_PICTURE").is_some() {
            fs::write(&kept, &made).unwrap();
        }
        assert!(fs::read(kept).unwrap() == made, "{link} is stale: set UPDATE_PICTURE=1");
    }
}

#[test]
fn the_examples_do_what_the_pages_say() {
    let mut wrong = Vec::new();
    for page in manual() {
        if std::panic::catch_unwind(|| try_page(&page)).is_err() {
            eprintln!("in {}", page.path.display());
            wrong.push(page.path);
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn links_lead_somewhere() {
    let mut broken = Vec::new();
    for page in manual() {
        for link in page.links.iter().filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = page.resolve(file);
            let has_heading = || Page::read(&target).anchors.iter().any(|it| it == heading);
            if !(target.exists() && (heading.is_empty() || has_heading())) {
                broken.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let manual = manual();
    let (readme, pages) = manual.split_first().unwrap();
    assert!(!pages.is_empty());
    for page in pages {
        let is_listed = readme.listed.iter().any(|link| readme.resolve(link) == page.path);
        assert!(is_listed, "{} is not in the README's table", page.path.display());
    }
}
