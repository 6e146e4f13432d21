//! What the generator may use in a language.

use super::tree::Type;

/// What a language has, beyond int variables, functions and `if`.
pub struct Features {
    /// The types that a variable may have.
    pub types: &'static [Type],
    /// The types that a variable may have and a function's result may not.
    pub never_results: &'static [Type],
    /// Where the second type is stored, passed or returned, the first will do.
    pub conversions: &'static [(Type, Type)],
    pub arrays: bool,
    pub classes: bool,
    /// Functions see variables that are declared outside them.
    pub globals: bool,
    /// A parameter may be another name for the caller's variable.
    pub references: bool,
    /// A variable does not start at zero, so its declaration gives it a value.
    pub initialisers: bool,
    pub loops: bool,
    pub counted_loops: bool,
    /// A loop may have its test after its body.
    pub do_while: bool,
    /// A block may declare variables, which may hide other names.
    pub block_scopes: bool,
    pub remainder: bool,
    /// `true` and `false`.
    pub truth_constants: bool,
    /// `!`.
    pub not: bool,
    /// `&&` and `||`.
    pub connectives: bool,
    /// `&&` and `||` skip their right operand.
    pub short_circuit: bool,
    /// An int will do as a condition.
    pub int_conditions: bool,
    pub input: bool,
    /// Input may be read in the middle of an expression.
    pub read_is_a_value: bool,
    /// A function without a result may return early.
    pub bare_return: bool,
    /// A function with a result may reach its end, and fails only then.
    pub missing_return: bool,
    /// A function with no `return` gives the last value of a local that has its name.
    pub result_by_name: bool,
}

impl Features {
    /// None of them. A language lists only what it adds.
    pub const NONE: Features = Features {
        types: &[Type::Int],
        never_results: &[],
        conversions: &[],
        arrays: false,
        classes: false,
        globals: false,
        references: false,
        initialisers: false,
        loops: false,
        counted_loops: false,
        do_while: false,
        block_scopes: false,
        remainder: false,
        truth_constants: false,
        not: false,
        connectives: false,
        short_circuit: false,
        int_conditions: false,
        input: false,
        read_is_a_value: false,
        bare_return: false,
        missing_return: false,
        result_by_name: false,
    };
}
