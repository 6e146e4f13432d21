//! Damaged files: each reader rejects them soundly, or accepts a program that every later stage
//! can take. `.ci/fuzz` does the same for as long as one likes.

mod support;

use quadrille::vm::{Program, SourceFile};
use quadrille::{Form, Lang, Options, Stage, Style, compile, emit, show_map};
use support::machines::{expects_errors, paths, read};
use support::readers::{COMPARED, Reader, mutate};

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

/// For each program that `compare` is tried on, a dump of other quads, and its own with nothing declared.
fn students_quads() -> Vec<String> {
    let mut texts = Vec::new();
    for (number, (lang, source)) in COMPARED.into_iter().enumerate() {
        let file = SourceFile::new("a", source);
        let (quads, _) =
            emit(Stage::Quads, Style::default(), file, lang, &Options::default()).unwrap();
        let lines = quads.lines().filter(|line| line.trim_start().starts_with(char::is_numeric));
        let bare = lines.map(|line| line.split('#').next().unwrap().trim());
        texts.push(format!("{number}\n{}\n", bare.collect::<Vec<_>>().join("\n")));
        texts.push(format!("{number}\n{}", DUMPS[number]));
    }
    texts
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
    compare: students_quads(),
    session: SESSIONS.map(String::from).to_vec(),
}

#[test]
fn dumps() {
    withstands_damage(Reader::Program(Lang::Quad), DUMPS.map(String::from).to_vec());
}

/// Quads in the shapes that students' compilers print.
const DUMPS: [&str; 6] = [
    "Quads:\n1. ('=', 2, None, 'n')\n2. ('>', 'n', 0, 't1')\n3. ('GOTOF', 't1', None, 7)\n\
    4. ('-', 'n', 0.5, 'n')\n5. ('PRINT', '\"n\"', None, None)\n6. ('GOTO', None, None, 2)\n",
    r#"{"quads": [["GOTO", -1, -1, 4], ["*", 3000, 3001, 5000], ["RETURN", 5000, -1, 1000],
    ["ENDFUNC", -1, -1, -1], ["ERA", "f", -1, -1], ["PARAM", 8000, -1, 0], ["PARAM", 8001, -1, 1],
    ["GOSUB", "f", -1, 1], ["=", 1000, -1, 5001], ["PRINT", 5001, -1, -1]],
    "constants": {"6": 8000, "7": 8001}}"#,
    r#"[{"op": "ASSIGN", "left": 1, "result": "x"}, {"op": "NEG", "left": "x", "result": "t1"}]"#,
    "| # | op | left | right | result |\n|--|--|--|--|--|\n| 0 | VER | 1 | 0 | 3 |\n\
    | 1 | + | 1 | v | t1 |\n| 2 | READ | | | (t1) |\n| 3 | PRINT | | | (t1) |\n",
    ".ops 1 + = print\nConstants\n9000\t2.5\n\n1\t9000\t9000\t6000\n2\t6000\t\t2000\n3\t\t\t2000\n",
    ".function f(a, float b)\nGOTO,,,main\n/,a,b,g\nENDFUNC,,,\nPARAM,1,,\nPARAM,2,,\nCALL,f,2,\nPRINT,g,,\n",
];

const SESSIONS: [&str; 5] = [
    ":session 1 tds\n:entry\n  integer get_int() extern;\n:entry\n  integer x = get_int();\n:input \"6\"\n",
    ":session 2 tds\n:program\n  int n = 2;\n  int main() { return n * 3; }\n:entry\n  n = n + 1;\n",
    ":session 1 patito\n:entry\n  var a: int;\n:entry\n  void f(b: int) [ { a = b / 2; } ];\n:entry\n  f(7);\n",
    ":session 1 ferlu\n:entry\n  variables int : v[3];\n:entry\n  desde i = 0 hasta 3 hacer { v[i] = i; }\n",
    ":session 1 flecha\n:entry\n  def add x y = x + y\n:entry\n  def list = Cons (add 1) Nil\n",
];

const COMMANDS: &str = "stepi 9\nbreak *12 if 1 < 2\nwatch @0\ncontinue\nprint 2 * (3 + 4)\n\
    set @0 = 5\nwhy @0\nx @0 3\nframe 0\ninfo locals\nreverse-step 2\nexplain\ngoto 20\nlist 3\n";
