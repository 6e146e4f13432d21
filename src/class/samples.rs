//! The sample programs, built in so that an installed copy has them.

use quadrille_vm::SourceFile;

use crate::front::{Sample, TABLE};

/// Every sample, language by language.
pub const SAMPLES: &[Sample] = GATHERED.0.split_at(GATHERED.1).0;

/// The samples of all rows of the table, in an array with room to spare, and how many there are.
const GATHERED: ([Sample; 64], usize) = {
    let mut all = [Sample { path: "", text: "" }; 64];
    let (mut rows, mut count) = (TABLE, 0);
    while let [(_, row), later_rows @ ..] = rows {
        let mut samples = row.samples;
        while let [sample, later_samples @ ..] = samples {
            all[count] = *sample;
            (samples, count) = (later_samples, count + 1);
        }
        rows = later_rows;
    }
    (all, count)
};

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
        let line = |sample: &Sample| format!("{:<18} {}\n", sample.file_name(), sample.topic());
        SAMPLES.iter().map(line).collect()
    }

    /// What it teaches, as its first line says.
    #[doc(hidden)]
    pub fn topic(&self) -> &'static str {
        let header = self.text.lines().next().unwrap_or_default();
        header.trim_start_matches(|c: char| !c.is_alphanumeric())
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
