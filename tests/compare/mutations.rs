//! Seeded mistakes are found, and renaming is no mistake. `QUADRILLE_PROGRAMS=5000` asks for more,
//! and `--nocapture` shows the figures.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use quadrille::student::compare::{Compare, Comparison};
use quadrille::vm::{Program, SourceFile};
use quadrille::{Lang, Options, compile};

use crate::student::{Dump, Form, Mutation};
use crate::support::ROOT;

/// Every sample and test program that has a course's quads.
fn programs() -> Vec<Program> {
    let folders = ["samples", "tests/programs"].into_iter().flat_map(|top| {
        ["patito", "ferlu", "tds", "slp"].map(|language| Path::new(ROOT).join(top).join(language))
    });
    let mut paths: Vec<_> = folders
        .flat_map(|folder| fs::read_dir(folder).unwrap())
        .map(|it| it.unwrap().path())
        .collect();
    paths.sort();
    let compiled = paths.iter().filter_map(|path| {
        let file = SourceFile::new(path.to_str()?, fs::read_to_string(path).ok()?);
        let lang = Lang::of(&file)?;
        compile(file, lang, &Options::default()).ok()
    });
    compiled.map(|compiled| compiled.program).collect()
}

fn compare(program: &Program, dump: &Dump) -> Result<Comparison, String> {
    let mut settings = Compare::default();
    settings.max_steps = Some(20_000);
    let comparison = settings.compare(program, SourceFile::new("dump", dump.text()));
    comparison.map_err(|error| format!("{error:?}"))
}

#[test]
fn no_renaming_is_called_wrong() {
    let (mut rng, mut count) = (Rng::with_seed(1), 0);
    let mut wrong = Vec::new();
    for program in programs() {
        for form in [(); 4].map(|()| Form::random(&mut rng)) {
            count += 1;
            match compare(&program, &Dump::new(&program, form)) {
                Ok(comparison) if comparison.do_the_same && comparison.quad.is_none() => {}
                other => {
                    let report = other.map_or_else(|error| error, |comparison| comparison.report);
                    wrong.push(format!("{} in {form:?}:\n{report}", program.files()[0].name()));
                }
            }
        }
    }
    println!("{} of {count} renamings are called different", wrong.len());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_mutated_quad_is_named() {
    let total =
        std::env::var("QUADRILLE_PROGRAMS").map_or(100, |n| n.parse::<usize>().unwrap() / 4);
    let (programs, mut rng) = (programs(), Rng::with_seed(2));
    let mut scores = Vec::new();
    for mutation in [Mutation::Target, Mutation::Operator, Mutation::Exchange, Mutation::Drop] {
        let (mut tried, mut named) = (0, 0);
        while tried < total {
            let (program, form) = (rng.choice(&programs).unwrap(), Form::random(&mut rng));
            let mut dump = Dump::new(program, form);
            let Some(numbers) = dump.mutate(mutation, &mut rng) else { continue };
            tried += 1;
            match compare(program, &dump) {
                Ok(Comparison { quad: Some(quad), .. }) if numbers.contains(&quad) => named += 1,
                other => {
                    let report = other.map_or_else(|error| error, |comparison| comparison.report);
                    let name = program.files()[0].name();
                    println!("{mutation:?} of quad {numbers:?} in {name}, {form:?}:\n{report}");
                }
            }
        }
        scores.push((mutation, named));
    }
    println!("named, of {total} each: {scores:?}");
    assert!(scores.iter().all(|&(_, named)| named * 100 >= total * 95), "{scores:?} of {total}");
}

#[test]
fn a_scrambled_dump_gets_an_answer() {
    let (programs, mut rng) = (programs(), Rng::with_seed(3));
    let mut settings = Compare::default();
    settings.max_steps = Some(2_000);
    let mut wrong = 0;
    for _ in 0..100 {
        let program = rng.choice(&programs).unwrap();
        let printed = if rng.u8(..5) == 0 { rng.choice(&programs).unwrap() } else { program };
        let text = Dump::new(printed, Form::random(&mut rng)).text();
        let mut words: Vec<_> = text.split_inclusive([' ', '\n']).collect();
        for _ in 0..rng.usize(1..8) {
            let (to, from) = (rng.usize(..words.len()), rng.usize(..words.len()));
            words[to] = words[from];
        }
        let comparison = settings.compare(program, SourceFile::new("dump", words.concat()));
        wrong += usize::from(comparison.is_ok_and(|it| !it.do_the_same && it.quad.is_some()));
    }
    assert!(wrong > 20, "only {wrong} of 100 had a quad named");
}
