//! The editions of TDS, as data: what each reserves, and what it allows.

use crate::text::Severity;

/// The points on which the editions differ.
#[derive(Debug)]
pub struct Edition {
    pub form: Form,
    /// Its reserved words. Other editions' spellings are ordinary names.
    pub keywords: &'static [&'static str],
    /// Those of its types that are reserved only before a name, and so can be names themselves.
    pub soft_keywords: &'static [&'static str],
    /// How it spells its opening word. Another spelling that it reserves earns a warning.
    pub opening: Option<&'static str>,
    /// None if the text's spellings decide.
    pub style: Option<Style>,
    /// The `= 1` of `int x = 1;`
    pub initialisers: Presence,
    /// The `then` of an `if`.
    pub then: Presence,
    /// The type `float`, and its literals.
    pub floats: bool,
    /// `int a, b;`
    pub name_lists: bool,
    /// `var int a;`
    pub var_prefix: bool,
    /// `extern void f();`
    pub extern_first: bool,
    /// `void f() extern;`
    pub extern_last: bool,
    /// `<=`, `>=` and `!=`
    pub all_comparisons: bool,
    /// `return f();` in a void function, when `f` is void.
    pub returns_void_call: bool,
    /// The two additions of the pre-proyecto, which [`super::warm_up`] describes.
    pub warm_up: bool,
    /// What to make of a function with a result whose end can be reached.
    pub open_end: Severity,
    /// Whether a seventh parameter earns a warning.
    pub six_parameters: bool,
}

/// The outer shape of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `program { ... }`
    Wrapped,
    /// `program begin ... end`, with comments in braces.
    Begin,
    /// Declarations, with nothing around them.
    Bare,
    /// `class Name { ... }`, which is refused.
    Classes,
}

/// Whether a part of the grammar is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Required,
    Optional,
    Refused,
}

/// Whose rules hold where the 2022 report and the course disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    Report,
    #[default]
    Course,
}

/// 2021 to 2025, in the spellings of all those years.
#[rustfmt::skip]
pub const WRAPPED: Edition = Edition {
    form: Form::Wrapped,
    keywords: &[
        "program", "integer", "bool", "true", "false", "Program", "Int", "int", "Bool", "True",
        "False", "void", "extern", "if", "then", "else", "while", "return",
    ],
    soft_keywords: &[],
    opening: None,
    style: None,
    initialisers: Presence::Optional,
    then: Presence::Required,
    floats: false,
    name_lists: true,
    var_prefix: false,
    extern_first: false,
    extern_last: true,
    all_comparisons: true,
    returns_void_call: true,
    warm_up: false,
    open_end: Severity::Warning,
    six_parameters: false,
};

/// 2013 to 2016.
pub const CLASSES: Edition = Edition { form: Form::Classes, ..BARE };

/// 2018.
#[rustfmt::skip]
pub const BEGIN: Edition = Edition {
    form: Form::Begin,
    keywords: &[
        "program", "integer", "bool", "true", "false", "Program", "Int", "int", "Bool", "True",
        "False", "void", "extern", "if", "then", "else", "while", "return", "begin", "end",
    ],
    style: Some(Style::Course),
    ..WRAPPED
};

/// 2017, 2019, 2020, 2026 and each year's pre-proyecto, in the spellings of them all.
#[rustfmt::skip]
pub const BARE: Edition = Edition {
    form: Form::Bare,
    keywords: &[
        "int", "integer", "boolean", "bool", "float", "true", "false", "void", "extern", "if",
        "then", "else", "while", "return",
    ],
    style: Some(Style::Course),
    then: Presence::Optional,
    floats: true,
    var_prefix: true,
    extern_first: true,
    warm_up: true,
    open_end: Severity::Error,
    ..WRAPPED
};

/// The REPL's entries: [`WRAPPED`], and all of [`BARE`] that gives none of its texts a new meaning.
#[rustfmt::skip]
pub const PROMPT: Edition = Edition {
    keywords: &[
        "program", "integer", "bool", "true", "false", "Program", "Int", "int", "Bool", "True",
        "False", "void", "extern", "if", "then", "else", "while", "return", "boolean", "float",
    ],
    soft_keywords: &["boolean", "float"],
    then: Presence::Optional,
    floats: true,
    var_prefix: true,
    extern_first: true,
    ..WRAPPED
};

/// Strictly the 2022 report.
#[rustfmt::skip]
pub const TDS22: Edition = Edition {
    keywords: &[
        "Program", "Int", "Bool", "True", "False",
        "void", "extern", "if", "then", "else", "while", "return",
    ],
    opening: Some("Program"),
    style: Some(Style::Report),
    initialisers: Presence::Required,
    name_lists: false,
    all_comparisons: false,
    six_parameters: true,
    ..WRAPPED
};

/// Strictly the specifications of 2024 and 2025.
#[rustfmt::skip]
pub const TDS24: Edition = Edition {
    keywords: &[
        "program", "Program", "integer", "bool", "true", "false",
        "void", "extern", "if", "then", "else", "while", "return",
    ],
    opening: Some("program"),
    style: Some(Style::Course),
    initialisers: Presence::Required,
    name_lists: false,
    all_comparisons: false,
    returns_void_call: false,
    open_end: Severity::Error,
    ..WRAPPED
};

/// Strictly the grammar of 2026, with externs added.
#[rustfmt::skip]
pub const TDS26: Edition = Edition {
    keywords: &[
        "int", "boolean", "float", "true", "false", "void", "extern", "if", "else", "while",
        "return",
    ],
    initialisers: Presence::Refused,
    then: Presence::Refused,
    var_prefix: false,
    extern_last: false,
    all_comparisons: false,
    returns_void_call: false,
    warm_up: false,
    ..BARE
};
