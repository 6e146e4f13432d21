//! The tables that describe a program without its quads: the memory map and the symbols.

use quadrille_vm::view::{Table, map_rows};
use quadrille_vm::{
    Addr, FunctionId, Partition, Program, Role, Segment, Shape, Tags, Variable, excerpt,
};

use super::declarations::{cell_counts, sizes};

/// The characters of a full bar in the map.
const BAR: usize = 20;

/// The most characters of a name.
const LONGEST_NAME: usize = 60;

/// Each partition's range of addresses, and how much of it the program uses.
pub fn map(program: &Program) -> String {
    let mut table = Table::new(&[1, 2, 3, 4]);
    table.row(["", "first", "last", "used", "of"].map(String::from));
    let rows = map_rows(program);
    let first_of = |segment| rows.iter().position(|row| row.segment() == segment);
    for (_, first) in
        rows.iter().enumerate().filter(|&(at, row)| first_of(row.segment()) == Some(at))
    {
        table.line(match first.partition.segment() {
            _ if first.is_shared => {
                "temp: the main program's, and each call's; the most that one uses"
            }
            Segment::Global => "global: made once",
            Segment::Local => "local: made for each call; the most that a frame uses",
            Segment::Constant => "constant: read-only",
            Segment::Attribute => "attribute: the cells of a method's receiver",
        });
        for row in rows.iter().filter(|row| row.segment() == first.segment()) {
            let numbers = [row.range.start, row.last(), row.used, row.size()]
                .map(|number| number.to_string());
            let bar = "█".repeat(row.filled(BAR)) + &"·".repeat(BAR - row.filled(BAR));
            table.row([row.label()].into_iter().chain(numbers).chain([bar]));
        }
    }
    table.render()
}

/// The tags, the function directory, every variable with its type and address, and the constants.
pub fn symbols(program: &Program) -> String {
    let mut table = Table::new(&[0]);
    table.line("globals");
    variables(&mut table, program, program.globals());
    if let Some(counts) = cell_counts(program, FunctionId::TOP, Segment::Global) {
        table.line(format!("  cells: {counts}"));
    }
    for (id, function) in program.functions().skip(1) {
        table.line("");
        table.line(signature(program, id));
        if !function.captures.is_empty() {
            let names: Vec<_> =
                function.captures.iter().map(|n| excerpt(n, LONGEST_NAME)).collect();
            table.line(format!("  its closure captures, from slot 2: {}", names.join(", ")));
        }
        variables(&mut table, program, &function.variables);
        let counts = cell_counts(program, id, Segment::Local);
        table.line(format!("  frame: {}", counts.as_deref().unwrap_or("no cells")));
    }
    table.line("");
    table.line("constants");
    for partition in Partition::of(Segment::Constant) {
        let addresses = (0..).map(|index| partition.at(index));
        for (addr, value) in addresses.map_while(|addr| Some((addr, program.constant(addr)?))) {
            let ty = program.dialect.type_name(value.ty()).to_owned();
            table.row([program.map.number(addr).to_string(), program.literal(value), ty]);
        }
    }
    program.tags.as_ref().map(tags).unwrap_or_default() + &table.render()
}

/// What slot 0 of a heap cell means.
fn tags(tags: &Tags) -> String {
    let mut table = Table::new(&[0]);
    table.line(format!("tags: each field of a structure adds {}", tags.stride));
    for (tag, name) in tags.names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        table.row([tag.to_string(), excerpt(name, LONGEST_NAME)]);
    }
    table.line("");
    table.render()
}

/// `function int fib(int), from quad 1`
fn signature(program: &Program, id: FunctionId) -> String {
    let function = program.function(id);
    let type_of = |cell: &Addr| program.dialect.type_name(cell.ty());
    let parameter = |&cell: &Addr| match function.variables.owner(cell) {
        Some(owner) => type_name(program, &owner.part.shape, cell),
        None => type_of(&cell).to_owned(),
    };
    let kind = match (function.is_extern, function.is_method) {
        (true, _) => "extern",
        (_, true) => "method",
        _ => "function",
    };
    format!(
        "{kind} {} {}({}), from quad {}",
        function.result.as_ref().map_or("void", type_of),
        excerpt(&function.name, LONGEST_NAME),
        function.parameters.iter().map(parameter).collect::<Vec<_>>().join(", "),
        program.quad_number(function.entry)
    )
}

fn variables(table: &mut Table, program: &Program, variables: &[Variable]) {
    for variable in variables {
        let mut name = excerpt(&variable.name, LONGEST_NAME);
        let line = format!("line {}", program.line(variable.span));
        if let Shape::Object { class, fields } = &variable.shape {
            table.row([
                String::new(),
                name.clone(),
                excerpt(class, LONGEST_NAME),
                line,
                "object".to_owned(),
            ]);
            name.push('.');
            for field in fields {
                table.row(cells(
                    program,
                    &field.shape,
                    name.clone() + &excerpt(&field.name, LONGEST_NAME),
                ));
            }
            continue;
        }
        let is_attribute =
            variable.shape.extent().is_some_and(|(a, _)| a.segment() == Segment::Attribute);
        let role = match variable.role {
            Role::Parameter => "parameter",
            Role::Result => "result",
            Role::Scratch => "scratch",
            _ if is_attribute => "attribute",
            _ => "",
        };
        let row = cells(program, &variable.shape, name).into_iter().chain([line, role.to_owned()]);
        table.row(row.chain(variable.notes.iter().cloned()));
    }
}

/// The addresses, name and type of a scalar or an array.
fn cells(program: &Program, shape: &Shape, name: String) -> Vec<String> {
    let Some((first, count)) = shape.extent() else { return Vec::new() };
    let start = program.map.number(first);
    let addresses =
        if count > 1 { format!("{start}..{}", start + (count - 1)) } else { start.to_string() };
    vec![addresses, name, type_name(program, shape, first)]
}

/// The type of what has this `shape`, and begins at `first`.
fn type_name(program: &Program, shape: &Shape, first: Addr) -> String {
    match shape {
        Shape::Reference(_, ty) => format!("ref {}", program.dialect.type_name(*ty)),
        _ => program.dialect.type_name(first.ty()).to_owned() + &sizes(shape),
    }
}
