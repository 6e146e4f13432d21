//! The sample programs, built in so that an installed copy has them.

use quadrille_vm::SourceFile;

/// A program to teach from. Its header says what it teaches, and where to look.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    path: &'static str,
    text: &'static str,
}

macro_rules! sample {
    ($path:literal) => {
        Sample { path: $path, text: include_str!(concat!("../../samples/", $path)) }
    };
}

/// Every sample, in the order of a course.
pub const SAMPLES: &[Sample] = &[
    sample!("ferlu/memory.ferlu"),
    sample!("tds/expressions.tds"),
    sample!("ferlu/loops.ferlu"),
    sample!("tds/short_circuit.tds"),
    sample!("tds/scopes.tds"),
    sample!("ferlu/calls.ferlu"),
    sample!("ferlu/fib.ferlu"),
    sample!("tds/gcd.tds"),
    sample!("tds/primes.tds"),
    sample!("ferlu/matrix.ferlu"),
    sample!("ferlu/objects.ferlu"),
    sample!("quad/by_hand.quad"),
    sample!("slp/swap.slp"),
    sample!("slp/aliases.slp"),
    sample!("slp/power.slp"),
    sample!("flecha/closures.fl"),
    sample!("flecha/lists.fl"),
    sample!("flecha/tail_calls.fl"),
];

impl Sample {
    /// The sample called `name`, with or without its extension.
    pub fn find(name: &str) -> Result<Sample, String> {
        let found = SAMPLES
            .iter()
            .find(|sample| [sample.name(), sample.file_name(), sample.path].contains(&name));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = SAMPLES.iter().map(Sample::name).collect();
            format!("there is no sample `{name}`; the samples are {}", names.join(", "))
        })
    }

    /// A line for each sample: its file, and what it teaches.
    pub fn list() -> String {
        let topic = |sample: &Sample| {
            sample
                .text
                .lines()
                .next()
                .unwrap_or_default()
                .trim_start_matches(|c: char| !c.is_alphanumeric())
        };
        SAMPLES
            .iter()
            .map(|sample| format!("{:<18} {}\n", sample.file_name(), topic(sample)))
            .collect()
    }

    /// Its name, with no extension.
    pub fn name(&self) -> &'static str {
        self.file_name().split('.').next().unwrap_or_default()
    }

    fn file_name(&self) -> &'static str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    /// Its text, under a name whose extension tells its language.
    pub fn file(&self) -> SourceFile {
        SourceFile::new(self.file_name(), self.text)
    }
}

#[test]
fn every_sample_is_built_in_under_a_name_of_its_own() {
    let folders = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap();
    let files = folders.flat_map(|folder| folder.unwrap().path().read_dir().unwrap());
    let names: std::collections::HashSet<_> = SAMPLES.iter().map(Sample::name).collect();
    assert_eq!(names.len(), files.count());
}

#[test]
fn the_list_fits_80_columns() {
    for line in Sample::list().lines() {
        assert!(line.len() <= 80, "{line}");
    }
}
