//! Answers for what a newcomer types that is no entry of the present language.

use quadrille_vm::FileId;

use crate::driver::{Lang, on_deep_stack, without_opening_comments};
use crate::text::Diagnostic;

/// The answer to a word that other prompts take as a command.
pub fn for_word(text: &str) -> Option<&'static str> {
    match text.trim().trim_end_matches([';', '(', ')']) {
        "exit" | "quit" => Some("To leave, type :quit or press Ctrl-D."),
        "help" | "?" => Some(
            "Type a declaration, a statement or an expression. :help lists the commands, and :sample the samples.",
        ),
        _ => None,
    }
}

/// The one error for a rejected entry that is a program of another language.
pub fn for_program(text: &str, lang: Lang) -> Option<Diagnostic> {
    // An entry is not judged as a program would be, since it need not be one.
    if on_deep_stack(|| lang.source().is_some_and(|ours| ours.entry_outline(text).is_ok())) {
        return None;
    }
    lang.mistaken_for(text, |other| match other.source() {
        Some(_) => format!("type `:lang {other}`, and enter it again"),
        None => "save it in a file, and give that to `quadrille run`".to_owned(),
    })
}

/// Whether `text` is no entry of `lang`, but another language's program or the start of one.
pub fn starts_other_program(text: &str, lang: Lang) -> bool {
    let other =
        Lang::by_text(text).filter(|other| !other.is_edition_of(lang)).and_then(Lang::source);
    let code = without_opening_comments(text);
    let is_theirs = code.is_empty()
        || other.is_some_and(|theirs| {
            theirs.is_unfinished(code) || theirs.count_syntax_errors(code) == 0
        });
    is_theirs && lang.source().is_some_and(|ours| ours.entry_outline(text).is_err())
}

/// What else a rejected entry might have been meant as.
pub fn for_entry(text: &str, lang: Lang) -> Option<String> {
    let ours = lang.source()?;
    if ours.continues_entry(text) {
        let hint = "the entry before this one has run already; type this on its last line";
        return Some(hint.to_owned());
    }
    if without_opening_comments(text).is_empty() {
        return None;
    }
    let fits = |other: &Lang| {
        let Some(theirs) = other.source().filter(|_| !other.is_edition_of(lang)) else {
            return false;
        };
        let (lexemes, _) = theirs.tokens(FileId(0), text);
        let mut words = lexemes.iter().map(|lexeme| &text[lexeme.span.range()]);
        let has_their_word =
            words.any(|word| theirs.keywords().contains(&word) && !ours.keywords().contains(&word));
        on_deep_stack(|| {
            theirs.entry_outline(text).is_ok()
                && (has_their_word || ours.entry_outline(text).is_err() && text.contains(':'))
        })
    };
    Lang::all().find(fits).map(|other| {
        format!("this looks like {other}, and the prompt is in {lang}: `:lang {other}` goes over")
    })
}
