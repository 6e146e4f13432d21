//! The names of the passes, and the order in which they run.

use std::fmt;
use std::str::FromStr;

/// One optimisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Pass {
    /// Constant folding: an expression of literals becomes one literal
    Fold,
    /// A dead temporary gives its slot to the next
    Reuse,
    /// Constant propagation
    #[value(aliases = ["const", "constprop"])]
    Constants,
    /// Copy propagation
    #[value(aliases = ["copy", "copyprop"])]
    Copies,
    /// Common subexpressions are computed once
    Cse,
    /// Dead and unreachable code goes
    #[value(alias = "dce")]
    Dead,
    /// Jump threading; a loop tests at its bottom
    Jumps,
    /// Loop-invariant motion
    #[value(alias = "licm")]
    Hoist,
    /// Bounds checks that cannot fail go
    Bounds,
    /// Small functions are copied into their callers
    Inline,
}

use Pass::*;

impl Pass {
    /// All of them: what `-O` runs.
    pub const ALL: &[Pass] =
        &[Fold, Reuse, Constants, Copies, Cse, Dead, Jumps, Hoist, Bounds, Inline];

    /// The chosen passes run in this order. Some come again, to clear up after the others.
    pub(super) const ORDER: &[Pass] = &[
        Fold, Inline, Inline, Constants, Cse, Copies, Dead, Bounds, Hoist, Jumps, Constants,
        Copies, Dead, Jumps, Reuse,
    ];

    /// What it does, in a few words.
    pub fn summary(self) -> String {
        let value = clap::ValueEnum::to_possible_value(&self);
        value.and_then(|value| Some(value.get_help()?.to_string())).unwrap_or_default()
    }
}

/// Its name after `--opt`.
impl fmt::Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Pass {
    type Err = String;

    fn from_str(name: &str) -> Result<Pass, String> {
        clap::ValueEnum::from_str(name, true).map_err(|_| {
            let names: Vec<_> = Pass::ALL.iter().map(Pass::to_string).collect();
            format!("the passes are {}", names.join(", "))
        })
    }
}
