//! Quads as a language: what `emit quads` prints, or a student writes, read back as a program.
//!
//! `lexer` and `parser` turn each line into the `syntax` of a declaration or a quad. Then `reader`
//! goes through the steps: `header` and `declare` give out the cells, `labels` finds where jumps
//! lead, and `translate` makes the quads. Their types are left to the machine's verifier.
//!
//! What is not a listing may be a `dump`, in which a student's compiler has declared nothing.

mod calls;
mod declare;
pub(crate) mod dump;
mod flow;
mod header;
mod labels;
mod lexer;
mod operands;
mod operators;
mod parser;
mod pointers;
mod reader;
mod scope;
mod slips;
mod syntax;
mod translate;
mod widen;
pub mod written;

use std::borrow::Cow;

use quadrille_vm::{FileId, MemoryMap, Program, SourceFile};

pub use lexer::{opens_with_declaration, opens_with_quad, tokens};

pub(super) use scope::temporary;

use crate::text::{Diagnostic, colour};
use dump::Dump;
use syntax::Listing;

/// Goes up when a listing would mean something else to an older reader.
pub(super) const FORMAT_VERSION: u32 = 1;

/// A float makes floats of what is computed from it, so widening one temporary may widen another.
const MOST_READINGS: usize = 8;

type Reading = Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>>;

/// Loads a listing or a dump, and gives its warnings and notes. The file is the program's source,
/// and each quad is a statement. Its addresses are those of `map`, unless it has a map of its own.
pub fn read(file: &SourceFile, map: MemoryMap) -> Reading {
    let (program, mut remarks) = match read_listing(file, map) {
        Ok(listed) => with_numbering_checked(listed, file, map),
        Err(errors) => read_dump(file, map, errors)?,
    };
    remarks.extend(slips::in_calls(&program));
    remarks.sort_by_key(|remark| (remark.is_note(), remark.primary.span.start));
    Ok((program, remarks))
}

/// `file` as it should be read and shown. A sound listing keeps its codes, which are in its texts.
pub fn without_colours(file: SourceFile) -> SourceFile {
    match colour::removed(file.text()) {
        Cow::Owned(plain)
            if !parser::parse(FileId(0), file.text()).is_ok_and(|it| it.is_sound()) =>
        {
            SourceFile::new(file.name(), plain)
        }
        _ => file,
    }
}

fn read_listing(file: &SourceFile, map: MemoryMap) -> Reading {
    let mut floats = Vec::new();
    let mut readings = 0;
    let (program, mut warnings) = loop {
        let mut reader = reader::Reader::new(file, map);
        reader.floats.extend(&floats);
        let narrow = reader.read(parser::parse(FileId(0), file.text())?);
        readings += 1;
        if narrow.is_empty() || readings == MOST_READINGS {
            break reader.finish()?;
        }
        floats.extend(narrow);
    };
    // A compiler of ours wrote this, for a language whose variables start at zero.
    if !has_line(file, ".quads") {
        warnings.extend(slips::unset_variables(&program));
    }
    Ok((program, warnings))
}

/// The second reading of a `file` that had `errors` as a listing.
fn read_dump(file: &SourceFile, map: MemoryMap, errors: Vec<Diagnostic>) -> Reading {
    if !dump::is_possible(file.text()) {
        return Err(errors);
    }
    let by_hand = parser::parse(FileId(0), file.text()).ok().filter(|it| is_by_hand(file, it));
    let is_declared =
        has_line(file, ".main") || has_line(file, ".var") && !has_line(file, ".function");
    // A listing that parses has declared what it means, so its errors stand.
    if is_declared && by_hand.as_ref().is_some_and(Listing::is_sound) {
        return Err(errors);
    }
    dump::read(file, map).map_err(|error| if by_hand.is_some() { errors } else { vec![*error] })
}

/// A listing with no numbers counts from 0. If it declares nothing and its jumps only fit counting
/// from 1, it is a dump; but a `.quad` file keeps its meaning, and gets a warning.
fn with_numbering_checked(
    mut listed: (Program, Vec<Diagnostic>),
    file: &SourceFile,
    map: MemoryMap,
) -> (Program, Vec<Diagnostic>) {
    let Some(jump) = listed.0.quad_ids().find(|&id| listed.0.quad(id).target().is_some()) else {
        return listed;
    };
    let dump = (!has_line(file, ".")).then(|| Dump::written(file, map).ok()).flatten();
    let Some(dump) = dump.filter(|it| it.counts_otherwise(map.first_quad)) else {
        return listed;
    };
    let name = file.name().to_ascii_lowercase();
    if !(name.ends_with(".quad") || name.ends_with(".quads"))
        && let Ok(read) = dump.program()
    {
        return read;
    }
    let warning = Diagnostic::warning(
        listed.0.origin(jump).span,
        "the quads count from 0, but the jumps fit counting from 1",
    );
    listed.1.push(warning.help("if they do count from 1, add the line `.first-quad 1`"));
    listed
}

fn has_line(file: &SourceFile, opening: &str) -> bool {
    file.text().lines().any(|line| line.trim_start().starts_with(opening))
}

/// Whether a listing's errors will help more than a dump's: a program prints all of a quad's fields,
/// and declares nothing.
fn is_by_hand(file: &SourceFile, listing: &Listing) -> bool {
    let (text, has_main) = (file.text(), has_line(file, ".main"));
    let lines = || listing.sections.iter().flat_map(|section| &section.lines);
    let is_short = |line: &&syntax::QuadSyntax| {
        let written = &text[line.span.range()];
        !written.contains([',', '\t']) && written.split_whitespace().count() < 4
    };
    let sound = lines().filter(|line| line.operator.is_some());
    let has_title = !has_main && lines().next().is_some_and(|line| line.operator.is_none());
    let is_ours = !has_title && sound.clone().count() * 2 > lines().count();
    !has_line(file, ".ops")
        && (is_ours && (has_main || sound.clone().any(|it| is_short(&it)))
            || lines().count() == 0
            || dump::likeness(text) == dump::Likeness::None)
}

#[cfg(test)]
mod tests;
