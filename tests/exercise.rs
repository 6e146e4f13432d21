//! `quadrille exercise`: each key agrees with the compiler, and no sheet gives its answers away.

mod support;

use std::collections::{HashMap, HashSet};

use quadrille::class::trace::Format;
use quadrille::class::{Locale, Sheets, Steps, Topic};
use quadrille::student::generator;
use quadrille::vm::{Field, Notation, Program, QuadId, SourceFile};
use quadrille::{Compiled, Options, compile};
use serde_json::Value;
use support::{Outcome, quadrille, quadrille_in};

const TOPICS: [&str; 4] = ["quads", "jumps", "addresses", "stacks"];
const MARKS: [char; 3] = ['①', '②', '③'];

fn exercise(options: &str, source: &str) -> Outcome {
    quadrille(&Vec::from_iter(["exercise"].into_iter().chain(options.split(' '))), source)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// What a cell of a key holds, whether it is given or asked.
fn text(cell: &Value) -> &str {
    cell.as_str().or(cell["answer"].as_str()).unwrap()
}

fn rows(tables: &Value) -> impl Iterator<Item = &[Value]> {
    list(tables).iter().flat_map(|table| list(&table["rows"])).map(list)
}

fn quad(number: &Value) -> QuadId {
    QuadId(text(number).parse().unwrap())
}

fn make(sheets: &Sheets, compiled: &Compiled, format: Format, answers: bool) -> String {
    let mut sheets = sheets.clone();
    (sheets.format, sheets.answers) = (format, answers);
    sheets.make(compiled).unwrap()
}

/// Gives `check` the key of a sheet on each of some random programs, a third of them with `--lines`.
fn for_random_keys(topic: Topic, check: impl Fn(&Compiled, &Sheets, &Value)) {
    let mut checked = 0;
    for (seed, language) in (0..18).zip(generator::LANGUAGES.iter().cycle()) {
        let file = SourceFile::new(format!("seed{seed}"), language.generate(seed).source);
        println!("{} in {}", file.name(), language.lang);
        let (mut sheets, first) =
            (Sheets::new(topic), fastrand::Rng::with_seed(seed).u32(1..=file.line_count()));
        (sheets.seed, sheets.lines) = (seed, (seed >= 12).then_some(first..=first + 9));
        let compiled = compile(file, language.lang, &Options::default()).unwrap();
        if let Err(why) = sheets.make(&compiled) {
            assert!(why.starts_with("there is nothing to ask"), "{why}");
            continue;
        }
        let [sheet, key] = [false, true].map(|answers| {
            let json = make(&sheets, &compiled, Format::Json, answers);
            serde_json::from_str::<Value>(&json).unwrap()["sheets"][0].take()
        });
        check(&compiled, &sheets, &key);
        gives_nothing_away(&compiled, &sheets, &sheet, &key);
        checked += 1;
    }
    assert!(checked >= 12, "only {checked} had something to ask");
}

/// The sheet is the key with nothing in place of each answer, and every format has just those blanks.
fn gives_nothing_away(compiled: &Compiled, sheets: &Sheets, sheet: &Value, key: &Value) {
    assert_eq!((&sheet["given"], &sheet["source"]), (&key["given"], &key["source"]));
    let mut asked = rows(&sheet["asked"]);
    for row in rows(&key["asked"]) {
        let hidden: Vec<_> = row.iter().map(|cell| cell.as_str().into()).collect::<Vec<Value>>();
        assert!(asked.any(|row| row == hidden), "{row:?}");
    }
    assert!(rows(&key["asked"]).flatten().any(Value::is_object));
    assert!(!rows(&sheet["asked"]).flatten().any(Value::is_object));
    let blanks = rows(&sheet["asked"]).flatten().filter(|cell| cell.is_null()).count();
    let escaped = r"\_".repeat(8);
    for (format, blank, name_line) in [
        (Format::Text, "________", 5),
        (Format::Csv, "________", 5),
        (Format::Markdown, &escaped, 5),
        (Format::Html, "<td class=\"blank\"></td>", 0),
    ] {
        let document = make(sheets, compiled, format, false);
        assert_eq!(document.matches(blank).count(), blanks + name_line, "{document}");
        assert!(!document.contains("class=\"answer\""));
    }
}

fn spelled(program: &Program, id: QuadId) -> Vec<String> {
    let fields = program.fields(program.quad(id)).map(|field| match field {
        Field::Empty => "_".to_owned(),
        _ => program.show_field(program.origin(id).function, field, Notation::Names),
    });
    [program.quad(id).operator().1.to_owned()].into_iter().chain(fields).collect()
}

#[test]
fn the_key_to_quads_has_the_compilers_quads() {
    for_random_keys(Topic::Quads, |Compiled { program, .. }, sheets, key| {
        let asked: HashSet<_> = rows(&key["asked"]).map(|row| quad(&row[0])).collect();
        for row in rows(&key["asked"]) {
            let (id, mut wanted) = (quad(&row[0]), spelled(program, quad(&row[0])));
            if text(&row[4]) == "?" {
                assert!(sheets.lines.is_some() && program.quad(id).target().unwrap() > id);
                wanted[3] = "?".to_owned();
            }
            assert!(row[1..].iter().all(Value::is_object));
            assert_eq!(Vec::from_iter(row[1..].iter().map(text)), wanted);
        }
        // A jump belongs to the line that ends its block, and an extern's quads to no line.
        let is_wanted = |&id: &QuadId| {
            let origin = program.origin(id);
            sheets.lines.as_ref().is_some_and(|lines| lines.contains(&program.line(origin.span)))
                && matches!(program.quad(id).operator().1, "*" | "-" | "/" | "write" | "GOSUB")
                && !program.function(origin.function).is_extern
        };
        assert!(program.quad_ids().filter(is_wanted).all(|id| asked.contains(&id)));
    });
}

#[test]
fn the_key_to_jumps_has_the_compilers_targets() {
    for_random_keys(Topic::Jumps, |Compiled { program, .. }, _, key| {
        let listed: HashSet<_> = rows(&key["asked"]).map(|row| quad(&row[0])).collect();
        for row in rows(&key["asked"]).filter(|row| row[1] != "…") {
            assert_eq!(Vec::from_iter(row[1..].iter().map(text)), spelled(program, quad(&row[0])));
            let target = program.quad(quad(&row[0])).target();
            assert_eq!(row[4].is_object(), target.is_some_and(|target| listed.contains(&target)));
        }
    });
}

/// Solves the sheet as a student would, from its map alone, and holds the result to the compiler.
#[test]
fn the_key_to_addresses_follows_from_the_map_and_is_the_compilers() {
    for_random_keys(Topic::Addresses, |Compiled { program, .. }, _, key| {
        let starts: Vec<u32> = rows(&key["given"])
            .map(|row| text(&row[1]).split('–').next().unwrap().parse().unwrap())
            .collect();
        let mut next = HashMap::new();
        for row in rows(&key["asked"]) {
            let [name, scope, ty] = [1, 2, 3].map(|column| text(&row[column]));
            let number: u32 = row[row.len() - 1]["answer"].as_str().unwrap().parse().unwrap();
            let addr = program.map.address(number).unwrap();
            let (element, sizes) = ty.split_once('[').unwrap_or((ty, "1]"));
            assert!(element == program.dialect.type_name(addr.ty()) || ty.starts_with("ref "));
            let is_its_name = |(function, _)| {
                let owner = program.owner(function, addr);
                match name.split_once(" = ").filter(|_| name.starts_with('T')) {
                    Some(_) => {
                        owner.is_none() && addr.index < program.cell_count(function, addr.partition)
                    }
                    None if scope == "constant" => {
                        name.starts_with('&') || name == program.name_of(function, addr)
                    }
                    None => owner.is_some_and(|it| {
                        it.cell == 0 && name.split(' ').next() == Some(&it.stem())
                    }),
                }
            };
            assert!(program.functions().any(is_its_name), "{row:?}");

            let start = *starts.iter().rfind(|&&start| start <= number).unwrap();
            let skip = if row.len() == 6 { text(&row[4]).parse().unwrap() } else { 0 };
            let cells: u32 = sizes
                .trim_end_matches(']')
                .split(", ")
                .map(|it| it.parse::<u32>().unwrap())
                .product();
            let free = next.insert((scope, start), number + cells).unwrap_or(start);
            assert_eq!(number, free + skip, "{row:?}");
        }
    });
}

#[test]
fn the_key_to_stacks_is_a_step_of_the_translation_at_each_mark() {
    for_random_keys(Topic::Stacks, |compiled, _, key| {
        let (mut as_json, mut json) = (Steps::default(), Vec::new());
        as_json.format = Format::Json;
        as_json.write(&compiled.translation().unwrap(), &mut json).unwrap();
        let json: Value = serde_json::from_slice(&json).unwrap();
        let stack = |items: &Value| {
            let word = |it: &Value| it.as_str().map_or_else(|| it.to_string(), str::to_owned);
            let words = Vec::from_iter(list(items).iter().map(word));
            if words.is_empty() { "(empty)".to_owned() } else { words.join(" ") }
        };
        for (table, mark) in list(&key["asked"]).iter().zip(MARKS) {
            let line =
                list(&key["source"]).iter().find(|line| text(&line[1]).contains(mark)).unwrap();
            let before = text(&line[1]).split(mark).next().unwrap().replace(MARKS, "");
            let is_it = |step: &Value| {
                let mut stacks =
                    list(&table["rows"]).iter().zip(["operands", "types", "operators", "jumps"]);
                step["line"] == line[0]
                    && before.ends_with(text(&step["token"]))
                    && stacks.all(|(row, name)| row[1]["answer"] == stack(&step[name]))
            };
            assert!(list(&json["steps"]).iter().any(is_it), "{table} {line}");
        }
    });
}

#[test]
fn copies_have_different_answers_and_one_key() {
    for topic in TOPICS {
        let options = format!("{topic} --sample stacks --map patito --copies 12 --format json");
        let [sheets, key] = ["", " --answers"].map(|more| {
            let outcome = exercise(&format!("{options}{more}"), "");
            serde_json::from_str::<Value>(&outcome.stdout).expect(&outcome.stderr)["sheets"].take()
        });
        let distinct =
            |all: &Value| HashSet::<_>::from_iter(list(all).iter().map(Value::to_string)).len();
        assert_eq!((distinct(&sheets), distinct(&key)), (12, 12), "{topic}");
        for (sheet, key) in list(&sheets).iter().zip(list(&key)) {
            assert_eq!((&sheet["source"], &sheet["given"]), (&key["source"], &key["given"]));
        }
    }
}

#[test]
fn comments_and_an_arrays_base_tell_no_answer() {
    let source = "programa p; variables int : a, v[3]; %% v is at 1001\nprincipal() { v[a] = 2; }";
    let sheet = exercise("addresses - --map patito", source).stdout;
    assert!(sheet.contains("&v") && !sheet.contains("1001"), "{sheet}");
}

#[test]
fn titles_and_programs_stay_text() {
    let source =
        "programa p; variables int : x; principal() {\n escribe(\"<b>|```\u{1b}[2J\", x); }";
    let compiled =
        compile(SourceFile::new("p", source), "ferlu".parse().unwrap(), &Options::default());
    let (compiled, mut sheets) = (compiled.unwrap(), Sheets::new(Topic::Quads));
    (sheets.title, sheets.locale) = (Some("=1+1 <b>*a*\u{1b}".to_owned()), Locale::Es);
    let [text, md, csv, html] = [Format::Text, Format::Markdown, Format::Csv, Format::Html]
        .map(|format| make(&sheets, &compiled, format, false));
    assert!(
        [&text, &md, &csv, &html].iter().all(|it| !it.contains('\u{1b}') && it.contains("Nombre:"))
    );
    assert!(md.contains(r"&lt;b&gt;\*a\*") && md.contains("````text") && csv.starts_with("'=1+1"));
    assert!(!html.contains("<b>") && !make(&sheets, &compiled, Format::Html, true).contains("<b>"));
}

#[test]
fn what_cannot_be_set_says_why_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (options, why) in [
        (
            "jumps --sample stacks --lines 9-12 -o a.html",
            "nothing to ask: those lines have no jump",
        ),
        ("quads --sample stacks --lines 900 -o a.html", "choose others of the 20 in stacks.patito"),
        ("stacks --sample stacks --lines 5 -o a.html", "no operand or operator"),
        ("stacks --sample stacks --lines 9 --copies 9 -o a.html", "too little to ask for 9"),
        ("quads --sample stacks --copies 0 -o a.html", "from 1 to 500 copies"),
        ("quads --sample closures -o a.html", "has no stacks"),
        ("quads --sample stacks -O -o a.html", "leave out -O"),
        ("quads --sample stacks -o a.pdf", "print that from a browser"),
    ] {
        let args = Vec::from_iter(["exercise"].into_iter().chain(options.split(' ')));
        let outcome = quadrille_in(folder.path(), &args, "");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(why), "{outcome:?}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    for topic in TOPICS {
        let outcome = exercise(&format!("{topic} -"), "program p; main { } end");
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("nothing to ask"),
            "{outcome:?}"
        );
    }
}
