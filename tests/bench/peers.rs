//! The programs in `programs/`, beside their twins in other languages.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{Job, QUADRILLE, is_installed, quickest};
use crate::table;

/// With fewer, a shared machine moves a ratio by half.
const ROUNDS: usize = 9;

/// One way to run a program.
struct Contender {
    name: &'static str,
    tool: &'static str,
    arguments: &'static str,
    /// The extension of the twin that it takes, unless it takes the program itself.
    twin: Option<&'static str>,
}

const fn ours(arguments: &'static str) -> Contender {
    Contender { name: arguments, tool: QUADRILLE, arguments, twin: None }
}

/// Contenders that are timed together.
struct Race {
    contenders: &'static [Contender],
    /// Whether each makes an executable, which is what is timed.
    builds: bool,
    /// Whose time is divided by whose.
    ratios: &'static [(&'static str, &'static str)],
}

const MACHINE: Race = Race {
    contenders: &[
        ours("run"),
        ours("run -O"),
        Contender { name: "lua5.4", tool: "lua5.4", arguments: "", twin: Some("lua") },
        Contender { name: "luajit -joff", tool: "luajit", arguments: "-joff", twin: Some("lua") },
        Contender { name: "python3", tool: "python3", arguments: "", twin: Some("py") },
    ],
    builds: false,
    ratios: &[
        ("run", "lua5.4"),
        ("run -O", "lua5.4"),
        ("run -O", "luajit -joff"),
        ("run", "python3"),
    ],
};

const NATIVE: Race = Race {
    contenders: &[
        ours("build"),
        ours("build -O"),
        Contender { name: "gcc -O0", tool: "gcc", arguments: "-O0", twin: Some("c") },
        Contender { name: "gcc -O2", tool: "gcc", arguments: "-O2", twin: Some("c") },
    ],
    builds: true,
    ratios: &[("build", "gcc -O0"), ("build -O", "gcc -O0"), ("build -O", "gcc -O2")],
};

const TYPED: &[&str] = &["ferlu", "tds", "slp"];

pub fn machine(only: &[String]) {
    MACHINE.measure(&programs(TYPED, only));
}

pub fn flecha(only: &[String]) {
    MACHINE.measure(&programs(&["fl"], only));
}

pub fn native(only: &[String]) {
    if cfg!(all(target_os = "linux", target_arch = "x86_64"))
        && Job::new("cc", "--version").run().is_ok()
    {
        NATIVE.measure(&programs(TYPED, only));
    } else {
        println!("\nLeft out: `build` needs `cc`, on Linux for x86-64.");
    }
}

/// The page is timed by a script, which drives a browser.
pub fn browser(only: &[String]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    if !root.join("target/web/quadrille.html").exists() {
        return println!("\nLeft out: run `src/web/build` first.");
    }
    let mut script = Command::new("npm");
    script.args(["run", "--silent", "bench", "--"]).args(programs(TYPED, only));
    script.current_dir(root.join("src/web")).env("QUADRILLE", QUADRILLE);
    if !script.status().is_ok_and(|status| status.success()) {
        println!("\nLeft out: the page is timed with `npm` and `chromium`.");
    }
}

/// Whether `word` is the name of a program, less its extension.
pub fn is_program(word: &str) -> bool {
    !programs(&["lua"], &[word.to_owned()]).is_empty()
}

/// The programs with one of these `extensions`: all, or `only` those named.
fn programs(extensions: &[&str], only: &[String]) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bench/programs");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| {
        extensions.iter().any(|&wanted| path.extension() == Some(wanted.as_ref()))
            && (only.is_empty() || only.iter().any(|name| path.file_stem() == Some(name.as_ref())))
    });
    paths.sort();
    paths
}

impl Race {
    fn measure(&self, programs: &[PathBuf]) {
        println!();
        if programs.is_empty() {
            return println!("None of the chosen programs is in this part.");
        }
        let mut installed = HashMap::from([(QUADRILLE, true)]);
        let present: Vec<_> = (self.contenders.iter())
            .filter(|one| *installed.entry(one.tool).or_insert_with(|| is_installed(one.tool)))
            .collect();
        let column = |name| present.iter().position(|one| one.name == name);
        let ratios: Vec<_> =
            self.ratios.iter().filter_map(|&(a, b)| column(a).zip(column(b))).collect();

        let names: Vec<_> = present.iter().map(|one| format!("`{}`", one.name)).collect();
        let quotients = ratios.iter().map(|&(a, b)| format!("{} / {}", names[a], names[b]));
        table::header(["seconds".to_owned()].into_iter().chain(names.clone()).chain(quotients));
        let print = |title: String, times: &[f64]| {
            let quotients = ratios.iter().map(|&(a, b)| format!("{:.2}", times[a] / times[b]));
            let times = times.iter().map(|time| format!("{time:.3}"));
            table::row([title].into_iter().chain(times).chain(quotients));
        };
        let mut means = vec![1.0; present.len()];
        for program in programs {
            let times = self.times(program, &present);
            print(program.file_name().unwrap().display().to_string(), &times);
            for (mean, time) in means.iter_mut().zip(times) {
                *mean *= time.powf(1.0 / programs.len() as f64);
            }
        }
        print("**geometric mean**".to_owned(), &means);
    }

    /// The seconds that each contender takes. All must print the same first line.
    fn times(&self, program: &Path, contenders: &[&Contender]) -> Vec<f64> {
        let scratch = tempfile::tempdir().unwrap();
        let prepare = |one: &&Contender| {
            let source = one.twin.map_or(program.to_owned(), |twin| program.with_extension(twin));
            let job = Job::new(one.tool, one.arguments).with(source);
            if !self.builds {
                return job;
            }
            let executable = scratch.path().join(one.name);
            job.with("-o").with(&executable).run().expect(one.name);
            Job::new(executable, "")
        };
        let costs = quickest(&contenders.iter().map(prepare).collect::<Vec<_>>(), ROUNDS);
        for (one, cost) in contenders.iter().zip(&costs) {
            assert_eq!(cost.first_line, costs[0].first_line, "{} on {program:?}", one.name);
        }
        costs.iter().map(|cost| cost.time.as_secs_f64().max(0.001)).collect()
    }
}
