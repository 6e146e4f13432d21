//! The address space as a picture: a box a partition, in order of address, in black and white.

use std::fmt::Write;

use quadrille_vm::view::map_rows;
use quadrille_vm::{FunctionId, Partition, Program, Segment, excerpt};

use crate::text::markup::html;

const ROW: usize = 26;
const TOP: usize = 44;
const WIDTH: usize = 760;
/// Where the boxes start, and how wide they are.
const LEFT: usize = 236;
const BOX: usize = 230;

/// The map of `program` as SVG. The grey part of a box is the share that is in use.
pub fn svg(program: &Program) -> String {
    let (mut body, mut y, mut next) = (String::new(), TOP, 0);
    for run in map_rows(program).chunk_by(|a, b| a.segment() == b.segment()) {
        let mut first_y = None;
        for row in run {
            let (partition, range) = (row.partition, &row.range);
            // Addresses that belong to nothing leave a gap.
            y += if range.start > next && y > TOP { ROW / 3 } else { 0 };
            let (used, line) = (row.used, y + 17);
            let filled = row.filled(BOX);
            let counts = format!("{used} of {}", range.len());
            let _ = write!(
                body,
                r##"<rect x="{LEFT}" y="{y}" width="{}" height="{ROW}" fill="#ccc"/>
<rect x="{LEFT}" y="{y}" width="{BOX}" height="{ROW}" fill="none" stroke="#000"/>
<text x="{}" y="{line}" text-anchor="end">{}..{}</text>
<text x="{}" y="{line}">{}</text>
<text x="{}" y="{line}" text-anchor="end">{counts}</text>
<text x="{}" y="{line}">{}</text>
"##,
                if used > 0 { filled.max(3) } else { 0 },
                LEFT - 8,
                range.start,
                range.end - 1,
                LEFT + 10,
                row.label(),
                LEFT + BOX - 8,
                LEFT + BOX + 10,
                html(&contents(program, partition)),
            );
            first_y.get_or_insert(y);
            (y, next) = (y + ROW, range.end);
        }
        let (top, bottom) = (first_y.unwrap_or(y) + 3, y - 3);
        let _ = writeln!(
            body,
            r##"<path d="M92 {top}h-6V{bottom}h6" fill="none" stroke="#000"/>
<text x="80" y="{}" text-anchor="end" font-weight="bold">{}</text>"##,
            (top + bottom) / 2 + 4,
            run[0].segment()
        );
    }
    let name = program.files().first().map(|file| format!(" of {}", excerpt(file.name(), 60)));
    let (title, height) = (html(&format!("The memory map{}", name.unwrap_or_default())), y + 16);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" font-family="monospace" font-size="12">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
<text x="12" y="26" font-size="15" font-weight="bold">{title}</text>
{body}</svg>
"##
    )
}

/// The first few variables or constants of `partition`.
fn contents(program: &Program, partition: Partition) -> String {
    let names: Vec<String> = if partition.segment() == Segment::Constant {
        let cells = 0..program.cell_count(FunctionId::TOP, partition).min(20);
        cells.map(|index| program.name_of(FunctionId::TOP, partition.at(index))).collect()
    } else {
        let locals = program.functions().flat_map(|(_, function)| function.variables.iter());
        let variables =
            program.globals().iter().chain(locals).filter(|variable| {
                variable.extents().any(|(first, _)| first.partition == partition)
            });
        variables.take(20).map(|variable| excerpt(&variable.name, 20)).collect()
    };
    excerpt(&names.join(", "), 37)
}
