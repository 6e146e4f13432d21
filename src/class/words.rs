//! The fixed words of handouts and exercises: a row for each phrase, a column for each language.
//!
//! To add a language, add it to the end of [`Locale`] and its wording to the end of each row. A row
//! that lacks it gives the English. `{line}` is a gap for a value; a translation keeps the names of
//! the gaps, in any order. The Spanish was written by a language model.

#![allow(dead_code, reason = "the sheets are still taking up these phrases")]

use std::fmt::Display;

/// The language of a sheet's fixed words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Locale {
    /// English
    #[default]
    En,
    /// Spanish
    Es,
}

/// One phrase, in the order of [`Locale`].
pub(crate) type Phrase = &'static [&'static str];

/// Makes a constant of each row, so that a misspelt name does not compile.
macro_rules! phrases {
    ($($name:ident: $($wording:literal),+;)*) => {
        $(pub(crate) const $name: Phrase = &[$($wording),+];)*
        const ALL: &[Phrase] = &[$($name),*];
    };
}

phrases! {
    // Any sheet.
    LANGUAGE_TAG: "en", "es";
    NAME_LINE: "Name:", "Nombre:";
    SOURCE: "Source", "Código fuente";
    QUADS: "Quads", "Cuádruplos";
    QUAD: "quad", "cuádruplo";
    OPERATOR: "operator", "operador";
    LEFT: "left", "izquierdo";
    RIGHT: "right", "derecho";
    RESULT: "result", "resultado";
    LINE: "line", "línea";
    TYPE: "type", "tipo";
    NAME: "name", "nombre";
    VALUE: "value", "valor";
    ADDRESS: "address", "dirección";
    VIRTUAL_ADDRESS: "address", "dirección virtual";
    FUNCTION: "function", "función";
    EMPTY: "empty", "vacío";

    // Handouts.
    OUTPUT: "Output", "Salida";

    // What the view model says in English, for `Locale::reword` to find.
    DYNAMIC: "dynamic", "dinámico";
    REFERENCE: "reference", "referencia";

    // The sheets of `quadrille exercise`.
    JUMP_STACK: "Jump stack", "Pila de saltos";

    // Traces.
    STEP: "step", "paso";
    STATEMENT: "statement", "estatuto";
    READ: "read", "lee";
    WRITTEN: "written", "escribe";
    PRINTED: "output", "salida";
    TRACE_TITLE: "Trace of {file}", "Traza de {file}";
    TRACE_TASK: "Fill in the numbered blanks. A ? hides a value that would give one away.",
        "Llena los espacios numerados. Un ? oculta un valor que revelaría una respuesta.";
    TRACE_KEY: "Answers: each follows the number of its blank.",
        "Respuestas: cada una sigue al número de su espacio.";
    TRACE_ENDED: "The program ended at step {step}.", "El programa terminó en el paso {step}.";
    TRACE_FAILED: "Run-time error at step {step}: {why}", "Error de ejecución en el paso {step}: {why}";
    TRACE_STEP_LIMIT: "Stopped after step {step}, the limit of --max-steps.",
        "Se detuvo tras el paso {step}, el límite de --max-steps.";
    TRACE_INTERRUPTED: "Interrupted after step {step}.", "Se interrumpió tras el paso {step}.";
    TRACE_GOES_ON: "The run goes on after step {step}.", "La ejecución continúa tras el paso {step}.";
    TRACE_ROW_LIMIT: "Stopped at 10,000 rows: --from {step} shows the next ones, and --to lifts the limit.",
        "Se detuvo a las 10,000 filas: --from {step} muestra las siguientes, y --to quita el límite.";
    CELL_IN_FRAME: "{name} in {function} (frame {frame})", "{name} en {function} (marco {frame})";
}

impl Locale {
    /// A phrase that has no gaps.
    pub(crate) fn say(self, phrase: Phrase) -> &'static str {
        phrase.get(self as usize).unwrap_or(&phrase[0])
    }

    /// A phrase with `values` in its gaps, given in the order that the English has them.
    pub(crate) fn fill(self, phrase: Phrase, values: &[&dyn Display]) -> String {
        let mut text = String::new();
        for (words, gap) in pieces(self.say(phrase)) {
            text += words;
            let position = gaps(phrase[0]).position(|name| Some(name) == gap);
            text.extend(position.and_then(|at| values.get(at)).map(ToString::to_string));
        }
        text
    }

    /// Translates a text that is already worded in English, if a row has its form. Never give it a
    /// bare name of the program's, which might be spelt like a phrase.
    pub(crate) fn reword(self, english: &str) -> String {
        let found = ALL.iter().find_map(|&phrase| Some((phrase, values_in(english, phrase[0])?)));
        let Some((phrase, values)) = found else { return english.to_owned() };
        self.fill(phrase, &Vec::from_iter(values.iter().map(|value| value as &dyn Display)))
    }
}

/// Each run of words in `wording`, with the name of the gap after it.
fn pieces(wording: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    wording.split('}').map(|piece| match piece.split_once('{') {
        Some((words, gap)) => (words, Some(gap)),
        None => (piece, None),
    })
}

fn gaps(wording: &str) -> impl Iterator<Item = &str> {
    pieces(wording).filter_map(|(_, gap)| gap)
}

/// What `text` has in the gaps of `wording`, if the rest of it is the same.
fn values_in<'a>(text: &'a str, wording: &str) -> Option<Vec<&'a str>> {
    let mut pieces = pieces(wording);
    let mut rest = text.strip_prefix(pieces.next()?.0)?;
    let mut values = Vec::new();
    for (words, gap) in pieces {
        let value;
        (value, rest) = match gap {
            Some(_) => rest.split_once(words)?,
            None => (rest.strip_suffix(words)?, ""),
        };
        values.push(value);
    }
    rest.is_empty().then_some(values)
}

#[test]
fn every_wording_has_the_gaps_of_the_english() {
    let names = |wording| std::collections::BTreeSet::from_iter(gaps(wording));
    for phrase in ALL {
        assert!(phrase.iter().all(|wording| names(wording) == names(phrase[0])), "{phrase:?}");
    }
}

#[test]
fn gaps_are_filled_by_name_and_a_value_is_not_read_as_a_gap() {
    let phrase = &["{a} of {b}", "{b}: {a}"];
    assert_eq!(Locale::Es.fill(phrase, &[&"{b}", &2]), "2: {b}");
    assert_eq!(Locale::Es.say(&["only English"]), "only English");
    assert_eq!(values_in("1 of 2", phrase[0]), Some(vec!["1", "2"]));
    assert_eq!(["dynamic", "dynamics"].map(|it| Locale::Es.reword(it)), ["dinámico", "dynamics"]);
}
