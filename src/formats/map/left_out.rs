//! The warning for cells that the user's map has no partition for.

use std::collections::BTreeMap;

use quadrille_vm::view::MapRow;
use quadrille_vm::{Field, FunctionId, Mark, Operand, Partition, Program, QuadId, Segment, Span};

use super::toml::key;
use crate::text::Diagnostic;

/// A warning for each partition that the map leaves out, and that `program` has come to use since
/// `mark`. It points at the first such cell.
pub fn left_out(program: &Program, mark: &Mark) -> Vec<Diagnostic> {
    let map = &program.map;
    let new_functions = || program.functions().skip(mark.next_function().index());
    let is_newly_used = |&partition: &Partition| match partition.segment() {
        Segment::Global | Segment::Constant => {
            program.cell_count(FunctionId::TOP, partition) > 0 && !mark.had(partition.at(0))
        }
        _ => new_functions().any(|(_, function)| function.cells[partition] > 0),
    };
    let missing = Partition::all().filter(|&it| map.leaves_out(it)).filter(is_newly_used);
    let missing: Vec<_> = missing.collect();
    if missing.is_empty() {
        return Vec::new();
    }

    // A shared range gets one warning, under the name of the main program's partition.
    let row_of = |it: Partition| map.seen_from(Segment::Global, it.at(0)).partition;
    let mut places: BTreeMap<_, Option<Span>> =
        missing.iter().map(|&it| (row_of(it), None)).collect();
    for (partition, span) in cells_named(program, mark) {
        if let Some(place) = places.get_mut(&row_of(partition)) {
            place.get_or_insert(span);
        }
    }
    let start = program.origin(mark.next_quad()).span;
    let mut warnings: Vec<_> = places
        .into_iter()
        .map(|(it, place)| warning(program, it, place.unwrap_or(start)))
        .collect();
    warnings.sort_by_key(|warning| warning.primary.span);
    warnings
}

/// The partition and the place of each variable since `mark`, and then of each operand.
fn cells_named(program: &Program, mark: &Mark) -> Vec<(Partition, Span)> {
    let functions = program.functions().skip(mark.next_function().index());
    let locals = functions.flat_map(|(_, function)| function.variables.iter());
    let mut named = Vec::new();
    for variable in program.globals()[mark.globals()..].iter().chain(locals) {
        named.extend(variable.extents().map(|(first, _)| (first.partition, variable.span)));
    }
    for id in (mark.next_quad().0..program.next_quad().0).map(QuadId) {
        for field in program.fields(program.quad(id)) {
            if let Field::Operand(Operand::Cell(cell)) = field {
                named.push((cell.partition, program.origin(id).span));
            }
        }
    }
    named
}

fn warning(program: &Program, partition: Partition, span: Span) -> Diagnostic {
    let row = MapRow::new(&program.map, partition);
    let (table, first, last) = (row.segment(), row.range.start, row.last());
    let key = key(table, partition).unwrap_or_default();
    let message = format!(
        "the map has no {} partition, so these cells go after its end, from {first}",
        row.name()
    );
    Diagnostic::warning(span, message).label("the first of them").help(format!(
        "a map file can place them: under [{table}], write `{key} = [{first}, {last}]`"
    ))
}
