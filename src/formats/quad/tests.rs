use quadrille_vm::{MemoryMap, Operand, Partition, Program, Quad, QuadId, SourceFile, Type, Value};

use super::operators::Operator;
use crate::class::SAMPLES;
use crate::formats::listing;
use crate::{Lang, Options, Pass};

fn read(text: &str, map: MemoryMap) -> Result<Program, Vec<String>> {
    let read = super::read(&SourceFile::new("a.quad", text), map);
    read.map(|(program, _)| program)
        .map_err(|errors| errors.into_iter().map(|e| e.message).collect())
}

fn errors(text: &str) -> Vec<String> {
    read(text, MemoryMap::default()).unwrap_err()
}

#[test]
fn every_sample_reads_back_as_the_same_quads() {
    for sample in SAMPLES {
        for passes in [Vec::new(), Pass::ALL.to_vec()] {
            let (file, options) = (sample.file(), Options { passes, ..Options::default() });
            let first =
                crate::compile(file.clone(), Lang::of(&file).unwrap(), &options).unwrap().program;
            let text = listing::quads(&first);
            let second = read(&text, MemoryMap::default()).unwrap();
            let code = |text: &str| -> Vec<String> {
                let lines = text.lines().map(|line| line.split(" # ").next().unwrap());
                lines.flat_map(str::split_whitespace).map(String::from).collect()
            };
            assert_eq!(code(&text), code(&listing::quads(&second)), "{}", sample.name());
            for (quad, again) in first.quads().iter().zip(second.quads()) {
                assert!(quad.reads().chain(quad.writes()).eq(again.reads().chain(again.writes())));
                assert_eq!(Operator(quad.operator().0).name(), again.operator().1);
            }
        }
    }
}

#[test]
fn every_operator_takes_any_number_of_any_fields_calmly() {
    for operator in Operator::all() {
        for field in ["1", "x", "&x", "(t0)", "*x", "\"a\"", "f", "param0@0", "loc0"] {
            for count in 0..5 {
                let fields = vec![field; count].join(" ");
                let text = format!(
                    ".var int x\n.function f\nENDFUNC\n.main\n{} {fields}",
                    operator.name()
                );
                match super::read_listing(&SourceFile::new("a.quad", text), MemoryMap::default()) {
                    Ok((program, _)) => {
                        assert_eq!(program.quads()[2].operator(), (operator.0, operator.name()))
                    }
                    Err(errors) => assert!(!errors.is_empty()),
                }
            }
        }
    }
}

#[test]
fn addresses_are_read_in_the_listings_map_and_shown_in_the_users() {
    let ints = Partition::all().next().unwrap();
    let teachers = MemoryMap::with_ranges(&[(ints, 1000..1010)]).unwrap();
    for text in ["= 1 @1003", ".map default\n= 1 @3", ".map global int 50..59\n= 1 @53"] {
        let program = read(text, teachers).unwrap();
        assert_eq!(program.quads()[0].writes(), Some(ints.at(3).into()));
        assert_eq!(program.map.number(ints.at(3)), 1003);
    }
    let full = read(".var int v[11]\nEND", teachers).unwrap_err();
    assert_eq!(full, ["the global int partition is full: it has room for 10 cells"]);
}

#[test]
fn an_undeclared_name_keeps_clear_of_addresses_but_not_of_quad_numbers() {
    let ints = Partition::all().next().unwrap();
    for zero in ["0", "@0"] {
        let text =
            format!(".addresses\n.const 30000 int 1\n= 30000 x\n= 30000 {zero}\nGOTO 3\nEND");
        let program = read(&text, MemoryMap::default()).unwrap();
        assert_eq!(program.quads()[0].writes(), Some(ints.at(1).into()));
    }
}

#[test]
fn mistakes_in_the_whole_are_named() {
    assert_eq!(errors(".quads 2\n???"), ["this listing is in version 2 of the format"]);
    assert_eq!(errors("# nothing"), ["the main program has no quads"]);
    assert_eq!(errors(".function f\n.main\nEND"), ["`f` has no quads"]);
    assert_eq!(errors("write (t0)")[0], "no quad above says where this pointer leads");
    assert_eq!(errors(".var @0 int v[3]\n.var @2 int x\nEND"), ["`x` shares a cell"]);
    assert_eq!(
        errors(".map global int 0..9\n.map local int 5..20\nEND"),
        ["the local int partition overlaps the global int partition"]
    );
    assert_eq!(
        errors(".function f\nwrite 1\n.main\nGOSUB f\nEND"),
        [
            "the run would go past the last quad of `f`: it needs an ENDFUNC",
            "`GOSUB` has no `ERA` before it"
        ]
    );
}

#[test]
fn a_listing_is_known_by_its_text() {
    for text in ["# mine\n.quads 1\n", ".var int x\n", "0: GOTO _ _ 1", "(=, 1, _, x)", "+ 1 2 t0"]
    {
        assert_eq!(Lang::of(&SourceFile::new("a.txt", text)), Some(Lang::Quad), "{text}");
    }
}

#[test]
fn strings_read_back_whole() {
    let long = "é".repeat(2000);
    let text = format!(
        "= \"a\\\"\\n\\u{{1b}} # ñ\" s\n= \"{long}\" s\n= \"\" s\nwrite @64000\n.const @64000 string \"w\""
    );
    let first = read(&text, MemoryMap::default()).unwrap();
    let second = read(&listing::quads(&first), MemoryMap::default()).unwrap();
    assert_eq!(first.quads(), second.quads());
    let texts = second.quads()[..3].iter().map(|&quad| match quad {
        Quad::Copy { from: Operand::Cell(cell), .. } => match second.constant(cell) {
            Some(Value::String(id)) => second.string(id),
            _ => None,
        },
        _ => None,
    });
    assert_eq!(texts.collect::<Vec<_>>(), [Some("a\"\n\x1b # ñ"), Some(&long), Some("")]);
}

#[test]
fn a_listing_with_no_strings_may_call_its_result_string() {
    let program =
        read(".function f -> string\nRETURN 1\n.main\nwrite string", MemoryMap::default());
    assert_eq!(program.unwrap().globals()[0].name, "string");
}

#[test]
fn a_string_is_one_of_the_programs_own() {
    assert_eq!(
        errors(".function f -> string\n.extern\nRETURN \"a\"\n.main\nEND"),
        ["`f` is an extern, so it can neither take nor give a string"]
    );
    let mut program = read("= \"a\" s", MemoryMap::default()).unwrap();
    let forged = program.intern(Value::from_bits(Type::String, 2));
    *program.quad_mut(QuadId(0)).reads_mut().next().unwrap() = forged.into();
    assert_eq!(program.verify().unwrap_err().message, "there is no such string");
}

#[test]
fn a_map_with_no_room_for_strings_serves_programs_that_have_none() {
    let ints = Partition::all().next().unwrap();
    let high = MemoryMap::with_ranges(&[(ints, 0..(1 << 31) - 58_000)]).unwrap();
    let listed = listing::quads(&read("= 1 n", high).unwrap());
    assert!(!listed.contains("string"), "{listed}");
    assert_eq!(read(&listed, MemoryMap::default()).unwrap().map, high);
    let full = read(".var string s\nEND", high).unwrap_err();
    assert_eq!(full, ["the global string partition is full: it has room for 0 cells"]);
}
