//! Damaged files: each reader rejects them soundly, or accepts a program that every later stage
//! can take. `tests/fuzz` does the same for as long as one likes.

mod support;

use quadrille::vm::{Program, SourceFile};
use quadrille::{Form, Lang, Options, Stage, Style, compile, emit, show_map};
use support::machines::{expects_errors, paths, read};
use support::readers::{Reader, mutate};

const MUTANTS: usize = 200;

/// The samples and test programs in `lang`.
fn files(lang: Lang) -> impl Iterator<Item = SourceFile> {
    paths().into_iter().map(|path| read(&path)).filter(move |file| Lang::of(file) == Some(lang))
}

/// Their texts. Comments that have a line to themselves are left out, since damage there would tell
/// nothing.
fn programs(lang: Lang) -> Vec<String> {
    let is_code = |line: &&str| !["//", "--", "%", ";", "#"].iter().any(|c| line.starts_with(c));
    files(lang).map(|file| file.text().split_inclusive('\n').filter(is_code).collect()).collect()
}

/// What `emit STAGE` makes of the programs in `lang` that are meant to compile.
fn emitted(stage: Stage, lang: Lang) -> Vec<String> {
    let texts = files(lang).filter(|file| !expects_errors(file.text())).map(|file| {
        let unnamed = SourceFile::new("a", file.text());
        emit(stage, Style::default(), unnamed, lang, &Options::default())
            .unwrap_or_else(|error| panic!("{}: {error}", file.name()))
    });
    texts.map(|(text, _)| text).collect()
}

fn is_accepted(text: &str, lang: Lang) -> bool {
    compile(SourceFile::new("a", text), lang, &Options::default()).is_ok()
}

fn withstands_damage(reader: Reader, mut originals: Vec<String>) {
    // Long files make slow mutants.
    originals.retain(|text| text.len() < 3000);
    let mut random = fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for original in originals.iter().cycle().take(MUTANTS) {
        let mutant = mutate(original, &mut random);
        let outcome = std::panic::catch_unwind(|| reader.feed(mutant.as_bytes()));
        accepted += usize::from(outcome.unwrap_or_else(|_| panic!("the mutant was:\n{mutant}")));
    }
    assert!((10..MUTANTS).contains(&accepted), "{accepted} mutants were accepted");
}

macro_rules! readers {
    ($($name:ident: $originals:expr,)*) => {$(
        #[test]
        fn $name() {
            withstands_damage(Reader::named(stringify!($name)).unwrap(), $originals);
        }
    )*};
}

readers! {
    ferlu: programs(Lang::FerLu),
    tds: programs(Lang::Tds),
    tds26: programs(Lang::Tds).into_iter().filter(|text| is_accepted(text, Lang::Tds26)).collect(),
    patito: programs(Lang::Patito),
    slp: programs(Lang::SimpLanPlus),
    flecha: programs(Lang::Flecha),
    cmm: emitted(Stage::Cmm, Lang::FerLu),
    asm: [programs(Lang::Asm), emitted(Stage::Asm, Lang::SimpLanPlus)].concat(),
    mam: [programs(Lang::Mam), emitted(Stage::Mam, Lang::Flecha)].concat(),
    quad: [programs(Lang::Quad), emitted(Stage::Quads, Lang::FerLu)].concat(),
    map: vec![show_map(&Program::new(Default::default()), Form::Toml)],
    commands: (0..8).map(|program| format!("{program}\n{COMMANDS}")).collect(),
}

const COMMANDS: &str = "stepi 9\nbreak *12 if 1 < 2\nwatch @0\ncontinue\nprint 2 * (3 + 4)\n\
    set @0 = 5\nwhy @0\nx @0 3\nframe 0\ninfo locals\nreverse-step 2\nexplain\ngoto 20\nlist 3\n";
