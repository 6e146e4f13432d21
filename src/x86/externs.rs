//! Which C function serves each extern.
//!
//! An extern is a weak symbol, so that one that nobody defines fails only when it is called. But a
//! weak symbol makes the linker take nothing from an archive, and binds without a word to whatever
//! the C library has of that name. So the linker is told what to take, and asked what it found.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use quadrille_vm::{Program, Quad, Span, printable};

use super::symbols::c_name;
use crate::text::Diagnostic;

/// The externs that a program calls: each one's name in C, and where it is declared.
#[derive(Clone, Debug, Default)]
pub struct Externs(BTreeMap<String, Span>);

/// A line of the linker's `--trace-symbol`, such as `ld: /lib/libc.so.6: definition of write`.
pub struct Sighting<'a> {
    /// All that comes before the verb, which ends with the file.
    place: &'a str,
    name: &'a str,
    is_definition: bool,
}

impl Externs {
    pub fn of(program: &Program) -> Externs {
        let called = program.quads().iter().filter_map(|quad| match quad {
            Quad::Era { function } => Some(program.function(*function)),
            _ => None,
        });
        Externs(called.filter_map(|it| Some((c_name(it)?.to_owned(), it.span))).collect())
    }

    /// The C compiler's options, a line each: report on every extern, and take those that one of the
    /// `archives` has. Asking for any other would make its absence an error.
    pub fn options(&self, archives: &[impl AsRef<Path>]) -> String {
        let indexed: HashSet<_> =
            archives.iter().filter_map(|path| index_of(path.as_ref())).flatten().collect();
        let mut options = String::new();
        for name in self.0.keys() {
            options += &format!("-Wl,--trace-symbol={name}\n");
            if indexed.contains(name) {
                options += &format!("-Wl,--undefined={name}\n");
            }
        }
        options
    }

    pub fn sighting<'a>(&self, line: &'a str) -> Option<Sighting<'a>> {
        let (place, said) = line.rsplit_once(": ")?;
        let (verb, name) = said.rsplit_once(' ').filter(|(_, name)| self.0.contains_key(*name))?;
        let is_definition = ["definition of", "shared definition of"].contains(&verb);
        let is_other = ["reference to", "lazy definition of"].iter().any(|it| verb.ends_with(it));
        (is_definition || is_other).then_some(Sighting { place, name, is_definition })
    }

    /// A warning for each extern that is defined, but under none of the user's `own` paths.
    pub fn warnings(&self, sightings: &[Sighting<'_>], own: &[String]) -> Vec<Diagnostic> {
        let (mine, others): (Vec<_>, Vec<_>) = (sightings.iter().filter(|it| it.is_definition))
            .partition(|it| own.iter().any(|path| it.place.contains(path)));
        let mut settled: HashSet<_> = mine.iter().map(|it| it.name).collect();
        let borrowed = others.into_iter().filter(|it| settled.insert(it.name));
        let mut warnings: Vec<_> = borrowed
            .map(|&Sighting { place, name, .. }| {
                let library = printable(place.rsplit(['/', ' ']).next().unwrap_or(place));
                let message =
                    format!("the extern `{name}` calls the function of that name in {library}");
                Diagnostic::warning(self.0[name], message)
                    .label("none of your files defines it")
                    .help("if you meant another, name the C file that has it after the program")
            })
            .collect();
        warnings.sort_by_key(|warning| warning.primary.span.start);
        warnings
    }
}

/// The symbols that an archive's index lists. That is its first member, named `/`: a count, an
/// offset for each symbol, and then their names, each ended by a zero.
fn index_of(archive: &Path) -> Option<Vec<String>> {
    // The file's magic number, and the member's header, whose fields are text.
    let (mut file, mut start) = (File::open(archive).ok()?, [0; 8 + 60]);
    file.read_exact(&mut start).ok()?;
    let header = str::from_utf8(&start[8..]).ok().filter(|header| header.starts_with("/ "))?;
    let size = header.get(48..58)?.trim().parse().ok()?;
    let mut index = Vec::new();
    file.take(size).read_to_end(&mut index).ok()?;
    let (count, rest) = index.split_first_chunk()?;
    let names = rest.get((u32::from_be_bytes(*count) as usize).checked_mul(4)?..)?;
    Some(String::from_utf8_lossy(names).split('\0').map(str::to_owned).collect())
}
