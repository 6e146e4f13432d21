//! A temporary that one branch writes with an int and another with a float is one float cell.
//!
//! A first reading gives each mention of `t1` the type of the last quad above that wrote it. Where a
//! web of mentions then has both types, the listing is read again, with all of them as floats.

use std::collections::BTreeMap;

use quadrille_vm::{FunctionId, Program, Span, Type};
use rustc_hash::FxHashSet;

use super::flow::{Flow, Mention};
use super::operators::Operator;
use super::syntax::{Cell, Field, QuadSyntax, Section};

/// The mentions of each temporary, with the type that each was given.
pub type Mentions<'s> = BTreeMap<(FunctionId, &'s str), Vec<(Mention, Type, Span)>>;

/// The mentions that are ints, though a float reaches them or shares their reads.
pub fn too_narrow(program: &Program, temporaries: &Mentions) -> Vec<Span> {
    let has = |mentions: &[(Mention, Type, Span)], ty| mentions.iter().any(|it| it.1 == ty);
    let mixed: Vec<_> =
        temporaries.values().filter(|it| has(it, Type::Int) && has(it, Type::Float)).collect();
    if mixed.is_empty() {
        return Vec::new();
    }
    let quads = program.quads().iter();
    let within =
        |quad: quadrille_vm::QuadId| Some(quad.index()).filter(|&it| it < program.quads().len());
    let mut flow =
        Flow::new(quads.map(|quad| (quad.falls_through(), quad.target().and_then(within))));
    let mut spans = Vec::new();
    for mentions in mixed {
        let (webs, _) = flow.webs(&mentions.iter().map(|it| it.0).collect::<Vec<_>>());
        let members = || mentions.iter().zip(&webs);
        let floats: FxHashSet<_> =
            members().filter(|(it, _)| it.1 == Type::Float).map(|(_, web)| web).collect();
        spans.extend(
            members()
                .filter(|(it, web)| it.1 == Type::Int && floats.contains(web))
                .map(|(it, _)| it.2),
        );
    }
    spans
}

/// Only `=` converts. So after any other quad that writes one of the `floats`, which then stays an
/// int, this adds an `=` from that int to the float.
pub fn add_conversions(section: &mut Section, floats: &mut FxHashSet<Span>) {
    let mut places = Vec::new();
    for line in std::mem::take(&mut section.lines) {
        places.push(section.lines.len());
        let computes = line.operator.is_some_and(|it| {
            it.name() == "read" || it.name() != "=" && it.form().ends_with("result")
        });
        let conversion = match line.fields.last() {
            Some((Field::Cell(Cell { word, .. }), span))
                if computes && floats.remove(&word.span) =>
            {
                // The two new fields need spans of their own, to be told apart.
                let (from, to) =
                    (Span { end: span.start, ..*span }, Span { start: span.end, ..*span });
                floats.insert(to);
                let field = |span| {
                    (
                        Field::Cell(Cell {
                            word: super::syntax::Word { span, ..*word },
                            subscripts: Vec::new(),
                        }),
                        span,
                    )
                };
                Some(QuadSyntax {
                    operator: Operator::named("="),
                    fields: vec![field(from), field(to)],
                    span: line.span,
                    is_added: true,
                })
            }
            _ => None,
        };
        section.lines.push(line);
        section.lines.extend(conversion);
    }
    places.push(section.lines.len());
    section.labels.iter_mut().for_each(|(_, before)| *before = places[*before]);
}
