//! Makes a failing program smaller: tries one edit after another, and keeps each that leaves it
//! shorter, as fair as before, with the same mistake, and still failing.
//!
//! The edits know nothing of types or scopes. What they break is caught before the student's
//! compiler is asked, which is the slow step.

mod edits;

use std::collections::HashSet;

use super::Case;
use super::features::Construct::{EmptyBlock, Print};
use super::programs::Edition;
use super::tree::{Expr, Program, Stmt, Type};
use edits::{PASSES, Turn};

/// Only what is less by this measure is tried, so the search ends. A 0 hides what an operator does,
/// so it counts for more than another digit.
fn size(source: &str) -> (usize, usize, &str) {
    (source.split_whitespace().map(str::len).sum(), source.matches('0').count(), source)
}

pub fn shrink(
    edition: &Edition,
    mut best: Case,
    still_fails: &mut dyn FnMut(&Case) -> Option<bool>,
) -> Case {
    let mut tried = HashSet::new();
    loop {
        let before = best.source.clone();
        for pass in PASSES {
            let mut number = 0;
            loop {
                let (mut tree, mut turn) = (best.tree.clone(), Turn::of(number));
                pass(&mut tree, &mut turn);
                if !turn.has_come() {
                    break;
                }
                fill_empty_bodies(&mut tree, edition);
                let source = edition.spell(&tree.as_written());
                if size(&source) < size(&best.source)
                    && tried.insert(source)
                    && let Some(case) = edition.approve(tree, &best.input, best.kind())
                    && case.error == best.error
                {
                    match still_fails(&case) {
                        // The next edit has moved into this one's place.
                        Some(true) => {
                            best = case;
                            continue;
                        }
                        Some(false) => {}
                        None => return best,
                    }
                }
                number += 1;
            }
        }
        if best.source == before {
            return best;
        }
    }
}

/// Where a body may not be empty, printing is the least that it can do: it needs no variable.
fn fill_empty_bodies(tree: &mut Program, edition: &Edition) {
    if edition.features.has(Print(Type::Int)) && !edition.features.has(EmptyBlock) {
        for function in tree.functions().filter(|function| function.body.is_empty()) {
            function.body.push(Stmt::Print(Type::Int, Expr::Int(1)));
        }
    }
}
