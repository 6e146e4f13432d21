//! The lines of a listing that start with a dot: all that a program holds besides its quads.

use quadrille_vm::view::{Table, map_rows};
use quadrille_vm::{
    FunctionId, MemoryMap, Partition, Program, QuadId, Role, Segment, Shape, Variable,
};

use super::names::{Names, plain};
use crate::formats::quad::FORMAT_VERSION;

/// All that stands before the first quad.
pub(super) fn header(names: &Names) -> String {
    let program = names.program;
    let mut table = Table::new(&[1]);
    table.line(format!(".quads {FORMAT_VERSION}"));
    if !program.name.is_empty() {
        table.line(format!(".program {}", plain(&program.name)));
    }
    dialect(&mut table, program);
    if program.numbers_cells {
        table.line(".number-cells");
    }
    if let Some(tags) = &program.tags {
        table.line(format!(".tags {} {}", tags.stride, quoted(&tags.names)));
    }
    map(&mut table, program);
    table.line("");
    variables(&mut table, program, program.globals(), names.variables(None));
    cells(&mut table, program, FunctionId::TOP, Segment::Global, ".cells");
    for partition in Partition::of(Segment::Constant) {
        let addresses = (0..).map(|index| partition.at(index));
        for (addr, value) in addresses.map_while(|addr| Some((addr, program.constant(addr)?))) {
            let address = format!("@{}", program.map.number(addr));
            table.row([".const".to_owned(), address, value.ty().to_string(), names.literal(value)]);
        }
    }
    for location in program.locations() {
        table.line(format!(
            "  .location {} {}",
            program.quad_number(location.quad),
            location.number
        ));
    }
    if let Some(stack) = &program.byte_stack {
        let cells = [stack.memory, stack.lowest].into_iter().chain(stack.pointers.iter().copied());
        let cells: Vec<_> = cells.map(|cell| format!("@{}", program.map.number(cell))).collect();
        table.line(format!("  .stack {} {}", stack.size, cells.join(" ")));
    }
    table.render()
}

/// A listing always says which map its addresses are in, so that `--map` cannot misread them.
fn map(table: &mut Table, program: &Program) {
    let map = &program.map;
    let is_default = Partition::all().all(|p| map.range(p) == MemoryMap::default().range(p));
    if is_default && map.is_laid_out_like_ferlus() {
        table.line(".map default");
    } else {
        // A reader places the partitions that are left out just as this map has.
        for row in map_rows(program).iter().filter(|row| !map.leaves_out(row.partition)) {
            table.line(format!(".map {} {}..{}", row.name(), row.range.start, row.last()));
        }
    }
    for (directive, first) in [(".first-quad", map.first_quad), (".first-temp", map.first_temp)] {
        if first != 0 {
            table.line(format!("{directive} {first}"));
        }
    }
}

/// Names that the machine prints, so they are kept whole.
fn quoted(names: &[String]) -> String {
    names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(" ")
}

fn dialect(table: &mut Table, program: &Program) {
    let dialect = &program.dialect;
    for (directive, text) in [(".prompt", &dialect.prompt), (".farewell", &dialect.farewell)] {
        if !text.is_empty() {
            table.line(format!("{directive} {text:?}"));
        }
    }
    for (directive, holds) in
        [(".quote-text", dialect.quotes_text), (".read-words", dialect.reads_words)]
    {
        if holds {
            table.line(directive);
        }
    }
    for (ours, theirs) in dialect.spellings.iter().filter(|(ours, theirs)| ours != theirs) {
        table.line(format!(".spell {} {theirs:?}", plain(ours)));
    }
}

/// The line after which the quads are those of `id`. Before its `first` quad, also its frame.
pub(super) fn function(names: &Names, id: FunctionId, first: Option<QuadId>) -> String {
    let (program, name) = (names.program, names.function(id));
    let function = program.function(id);
    if id == FunctionId::TOP {
        return format!(".main {name}");
    }
    let Some(first) = first else { return format!(".function {name}") };
    let parameters: Vec<_> = function.parameters.iter().map(|&cell| names.cell(id, cell)).collect();
    let result = function.result.map(|cell| format!(" -> {}", names.cell(id, cell)));
    let mut table = Table::new(&[1]);
    table.line(format!(
        ".function {name}({}){}",
        parameters.join(", "),
        result.unwrap_or_default()
    ));
    if function.entry != first {
        table.line(format!("  .entry {}", program.quad_number(function.entry)));
    }
    for (directive, holds) in [("  .extern", function.is_extern), ("  .method", function.is_method)]
    {
        if holds {
            table.line(directive);
        }
    }
    if !function.captures.is_empty() {
        table.line(format!("  .captures {}", quoted(&function.captures)));
    }
    variables(&mut table, program, &function.variables, names.variables(Some(id)));
    cells(&mut table, program, id, Segment::Local, ".cells");
    cells(&mut table, program, id, Segment::Attribute, ".attributes");
    table.render().trim_end().to_owned()
}

fn variables(table: &mut Table, program: &Program, variables: &[Variable], names: &[String]) {
    for (variable, name) in variables.iter().zip(names) {
        let is_object = matches!(variable.shape, Shape::Object { .. });
        if let Shape::Object { class, .. } = &variable.shape {
            table.line(format!("  .object {} {name}", plain(class)));
        }
        for part in variable.parts() {
            let Some((first, _)) = part.shape.extent() else { continue };
            let name =
                if is_object { format!("{name}.{}", plain(&part.name)) } else { name.clone() };
            let address = format!("@{}", program.map.number(first));
            table.row([
                if variable.role == Role::Scratch { ".scratch" } else { ".var" }.to_owned(),
                address,
                match part.shape {
                    Shape::Reference(_, ty) => format!("ref {ty}"),
                    _ => first.ty().to_string(),
                },
                name + &sizes(&part.shape),
            ]);
        }
    }
}

/// `[2,3]` for a matrix, and nothing for what is not an array.
pub(super) fn sizes(shape: &Shape) -> String {
    let Shape::Array { sizes, .. } = shape else { return String::new() };
    format!("[{}]", sizes.iter().map(u32::to_string).collect::<Vec<_>>().join(","))
}

fn cells(table: &mut Table, program: &Program, id: FunctionId, segment: Segment, directive: &str) {
    if let Some(counts) = cell_counts(program, id, segment) {
        table.line(format!("  {directive} {counts}"));
    }
}

/// `2 int, 3 temp int`; none if `function` has no cell in `segment`.
pub(super) fn cell_counts(
    program: &Program,
    function: FunctionId,
    segment: Segment,
) -> Option<String> {
    let counts = Partition::of(segment).map(|p| (program.cell_count(function, p), p.label()));
    let counts: Vec<_> =
        counts.filter(|&(n, _)| n > 0).map(|(n, label)| format!("{n} {label}")).collect();
    (!counts.is_empty()).then(|| counts.join(", "))
}
