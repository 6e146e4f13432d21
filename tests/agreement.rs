//! Random programs behave alike on the machine and as executables, whichever passes have run:
//! the same output, and the same error on the same line. A SimpLanPlus program is also held to its
//! stack code, which is written from the tree and owes nothing to the quads.
//!
//! | variable | means |
//! | --- | --- |
//! | `QUADRILLE_PROGRAMS` | how many programs to try |
//! | `QUADRILLE_SEED` | the seed of the first; the others follow it |
//!
//! The long run is `QUADRILLE_PROGRAMS=20000 cargo test --release --test agreement -- --nocapture`.

mod support;

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, fs, thread};

use quadrille::student::generator::{Case, LANGUAGES};
use quadrille::vm::SourceFile;
use quadrille::{Lang, Options, Pass, Stage};
use support::engines::{Behaviour, End, Job, Linker, on_machine};

const PROGRAMS: u64 = 300;

/// The search ends when it has found this many disagreements.
const ENOUGH: usize = 5;

/// A third of the programs have this map, which gives them partitions that the default has not.
const COURSE_MAP: &str = "first_quad = 1\nfirst_temp = 1\n[constant]\nstring = [0, 9999]\n[temp]
int = [10000, 19999]\nchar = [20000, 29999]\nstring = [30000, 39999]\npointer = [40000, 49999]";

fn setting(name: &str, default: u64) -> u64 {
    let number = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} must be a number"));
    env::var(name).map_or(default, number)
}

/// The program of one seed.
struct Trial {
    seed: u64,
    lang: Lang,
    file: SourceFile,
    input: String,
}

impl Trial {
    fn new(seed: u64) -> Trial {
        let language = &LANGUAGES[seed as usize % LANGUAGES.len()];
        let Case { source, input, .. } = language.generate(seed);
        let file = SourceFile::new(format!("seed{seed}.{}", language.lang), source);
        Trial { seed, lang: language.lang, file, input }
    }

    /// Runs it as an executable if there is a `linker`, and else on the machine.
    fn run(&self, linker: Option<&Linker>, passes: &[Pass]) -> Behaviour {
        let mut options = Options::default();
        options.passes = passes.to_vec();
        options.limits.max_memory = 16 << 20;
        if self.seed / LANGUAGES.len() as u64 % 3 == 2 {
            options.map = quadrille::read_map(SourceFile::new("m.toml", COURSE_MAP)).unwrap();
        }
        let job = Job { file: &self.file, lang: self.lang, input: &self.input, options };
        linker.map_or_else(|| on_machine(&job), |linker| linker.run(&job))
    }

    /// Holds every other way of running it to the plain machine's.
    fn check(&self, linker: Option<&Linker>) -> Result<(), String> {
        let wanted = self.run(None, &[]);
        if let End::Broke(why) = &wanted.end {
            return Err(self.report(&format!("it does not run on the plain machine: {why}")));
        }
        let mut rng = fastrand::Rng::with_seed(!self.seed);
        let some: Vec<Pass> = Pass::ALL.iter().copied().filter(|_| rng.bool()).collect();
        let mut ways = vec![(None, Pass::ALL), (None, &some[..])];
        if linker.is_some() {
            ways.extend([(linker, &[][..]), (linker, Pass::ALL)]);
            // Linking is most of the cost, so only some programs get a third executable.
            ways.extend((rng.u32(..8) == 0).then_some((linker, &some[..])));
        }
        for (linker, passes) in ways {
            let got = self.run(linker, passes);
            if got != wanted {
                let engine = if linker.is_some() { "the executable" } else { "the machine" };
                let blame = self.blame(passes, |fewer| self.run(linker, fewer) != wanted);
                let difference = difference(&wanted, &got);
                let passes = names(passes);
                return Err(self.report(&format!("{engine} with [{passes}] {difference}\n{blame}")));
            }
        }
        if self.lang == Lang::SimpLanPlus {
            let linker = linker.filter(|_| rng.u32(..4) == 0);
            self.check_stack_code(&wanted, linker).map_err(|fault| self.report(&fault))?;
        }
        Ok(())
    }

    /// Its errors name instructions, and it may run out of its small memory on the way.
    fn check_stack_code(&self, wanted: &Behaviour, linker: Option<&Linker>) -> Result<(), String> {
        let (file, options) = (self.file.clone(), Options::default());
        let (text, _) = quadrille::emit(Stage::Asm, Default::default(), file, self.lang, &options)
            .map_err(|error| format!("it has no stack code: {error}"))?;
        let file = SourceFile::new("stack.asm", text);
        let job = Job { file: &file, lang: Lang::Asm, input: "", options };
        let got = on_machine(&job);
        let agrees = match &got.end {
            end if end.says("out of memory") => wanted.output.starts_with(&got.output),
            end if end.says("zero") => wanted.end.says("zero") && got.output == wanted.output,
            _ => got == *wanted,
        };
        if !agrees {
            return Err(format!("its stack code {}", difference(wanted, &got)));
        }
        match linker.map(|linker| linker.run(&job)).filter(|native| *native != got) {
            Some(native) => {
                Err(format!("its stack code's executable {}", difference(&got, &native)))
            }
            None => Ok(()),
        }
    }

    /// Which single passes show the fault, or else a set from which none can be dropped.
    fn blame(&self, passes: &[Pass], shows: impl Fn(&[Pass]) -> bool) -> String {
        if shows(&[]) {
            return "it shows with no pass at all".to_owned();
        }
        let alone: Vec<Pass> = passes.iter().copied().filter(|&pass| shows(&[pass])).collect();
        if !alone.is_empty() {
            return format!("each of these passes shows it alone: {}", names(&alone));
        }
        let mut needed = passes.to_vec();
        for index in (0..needed.len()).rev() {
            let fewer = [&needed[..index], &needed[index + 1..]].concat();
            if shows(&fewer) {
                needed = fewer;
            }
        }
        if needed.len() == Pass::ALL.len() {
            return "it shows only under -O, so suspect the register allocator".to_owned();
        }
        format!("no pass shows it alone; these do together: {}", names(&needed))
    }

    /// Saves the program and its input, and says how to come back to them.
    fn report(&self, fault: &str) -> String {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(self.file.name());
        fs::write(&path, self.file.text()).unwrap();
        fs::write(path.with_extension("in"), &self.input).unwrap();
        format!(
            "seed {seed}: {fault}\nthe program is {}, beside its input\n\
             again: QUADRILLE_SEED={seed} QUADRILLE_PROGRAMS=1 cargo test --test agreement",
            path.display(),
            seed = self.seed
        )
    }
}

fn names(passes: &[Pass]) -> String {
    passes.iter().map(Pass::to_string).collect::<Vec<_>>().join(",")
}

fn difference(wanted: &Behaviour, got: &Behaviour) -> String {
    let ends = format!("ends with {:?}, and the plain machine with {:?}", got.end, wanted.end);
    if got.output == wanted.output {
        return ends;
    }
    let same = wanted.output.lines().zip(got.output.lines()).take_while(|(a, b)| a == b).count();
    let [wanted, got] = [wanted, got].map(|run| run.output.lines().nth(same).unwrap_or("nothing"));
    format!("prints {got:?} for {wanted:?} on line {} of its output;\nit {ends}", same + 1)
}

#[test]
fn every_way_of_running_agrees() {
    let (first, count) = (setting("QUADRILLE_SEED", 0), setting("QUADRILLE_PROGRAMS", PROGRAMS));
    let linker = Linker::new();
    if linker.is_none() {
        eprintln!("skipping the executables: they need cc on x86-64 Linux");
    }
    let (taken, faults) = (AtomicU64::new(0), Mutex::new(Vec::new()));
    let work = || {
        while faults.lock().unwrap().len() < ENOUGH {
            let index = taken.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                break;
            }
            let trial = Trial::new(first.wrapping_add(index));
            if let Err(report) = trial.check(linker.as_ref()) {
                faults.lock().unwrap().push((trial.file.text().to_owned(), report));
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    let faults = faults.into_inner().unwrap();
    if let Some((program, report)) = faults.iter().min_by_key(|(program, _)| program.len()) {
        let others = faults.iter().map(|fault| fault.1.as_str()).filter(|other| other != report);
        let reports: Vec<_> = [report.as_str()].into_iter().chain(others).collect();
        panic!("the shortest program that disagrees:\n{program}\n{}", reports.join("\n\n"));
    }
    eprintln!("{count} programs agree, from seed {first}");
}

/// Agreement would mean little if the programs failed at once, or never.
#[test]
fn most_programs_finish_and_the_rest_fail_in_every_way() {
    let runs: Vec<_> = (0..PROGRAMS).map(|seed| Trial::new(seed).run(None, &[])).collect();
    let finished = runs.iter().filter(|run| run.end == End::Done).count();
    let lines: usize = runs.iter().map(|run| run.output.lines().count()).sum();
    eprintln!("{finished} of {PROGRAMS} finish, and they print {lines} lines");
    assert!(finished * 3 > runs.len() * 2 && lines > runs.len() * 20);
    for words in ["division by zero", "out of bounds", "without returning", "the input has"] {
        assert!(runs.iter().any(|run| run.end.says(words)), "no program fails with `{words}`");
    }
}

/// Random programs seldom have a loop that `-O` can run four turns at a time. These have, or nearly.
#[test]
fn loops_agree_whether_or_not_they_are_vectorised() {
    let product = "s = 0.0; desde k = 0 hasta 7 hacer { s = s + m[2, k] * m[k, j]; }";
    let turns = [
        (true, "v[j] = u[j] * x + 1;".to_owned()),
        (true, "w[j + 2] = n;".to_owned()),
        (true, "own[j] = own[j] / u[j + 2] - n;".to_owned()),
        (true, "s = u[j]; t = x - s; s = t / s; v[j - 1] = s * s;".to_owned()),
        (true, format!("{product} v[j] = s;")),
        (true, "s = u[j]; si (n > 9) entonces { s = s * x; } v[j] = s;".to_owned()),
        (false, format!("{product} m[2, j] = s;")),
        (false, "v[j] = v[j - 1] + x;".to_owned()),
        (false, "v[j] = v[3] + u[j];".to_owned()),
        (false, "s = s + u[j]; v[j] = s;".to_owned()),
        (false, "v[j] = m[j, 1];".to_owned()),
        (false, "v[j] = u[j] + j;".to_owned()),
        (false, "w[j] = j;".to_owned()),
        (false, "v[j + j] = x;".to_owned()),
        (false, "v[12 - j] = u[j];".to_owned()),
        (false, "v[j] = x; u[j] = v[j + 2];".to_owned()),
        (false, "s = x; si (u[j] > 2) entonces { s = 0.5; } v[j] = s;".to_owned()),
    ];
    let linker = Linker::new();
    for (number, (is_vectorised, turn)) in turns.iter().enumerate() {
        let source = format!(
            "programa lanes;
            variables float : m[14, 14], u[14], v[14]; int : w[14], size;
            funcion void f(int : n, float : x);
            variables float : own[14], s, t;
            {{
                desde i = 0 hasta 14 hacer {{
                    u[i] = i * 0.3; own[i] = i + x;
                    desde c = 0 hasta 14 hacer {{ m[i, c] = i * 0.7 - c; }}
                }}
                desde j = 1 hasta n hacer {{ {turn} }}
                own[0] = s + t;
                desde p = 0 hasta 14 hacer {{ escribe(u[p], v[p], w[p], own[p], m[2, p]); }}
            }}
            principal() {{ mientras (1 < 2) hacer {{ lee(size); f(size, size / 7.0); }} }}"
        );
        let file = SourceFile::new(format!("lanes{number}.ferlu"), source);
        let mut options = Options::default();
        options.passes = Pass::ALL.to_vec();
        let emitted =
            quadrille::emit(Stage::X86, Default::default(), file.clone(), Lang::FerLu, &options);
        assert_eq!(emitted.unwrap().0.contains("movups"), *is_vectorised, "{turn}");
        let input = "0\n4\n5\n6\n9\n10\n12\n30\n".to_owned();
        let trial = Trial { seed: 0, lang: Lang::FerLu, file, input };
        assert!(trial.run(None, &[]).end.says("out of bounds"), "{turn}");
        trial.check(linker.as_ref()).unwrap();
    }
}
