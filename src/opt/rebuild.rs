//! Puts the bodies back together as a program: in the textbook's order, with no gaps among the
//! temporaries, and with only the new constants that are still read.

use quadrille_vm::{Addr, Counts, FunctionId, Partition, Program, Quad, QuadId};

use super::body::{map_cells, own_temporaries};
use super::cells::CellMap;
use super::{Aliases, Body, defines, uses};

/// The number that each line will have as a quad.
pub struct Numbering {
    /// For each function, the number of its line 0.
    firsts: Vec<usize>,
    /// Whether quad 0 jumps over the functions, so that the rest of the main program follows them.
    is_split: bool,
}

impl Numbering {
    pub fn of(bodies: &[Body]) -> Numbering {
        let top = &bodies[FunctionId::TOP.index()].lines;
        let is_split = matches!(top[0].quad, Quad::Goto { .. });
        let mut in_text_order: Vec<_> = bodies[1..].iter().collect();
        in_text_order.sort_by_key(|body| body.entry);
        let (mut firsts, mut next) = (vec![0; bodies.len()], if is_split { 1 } else { top.len() });
        for body in in_text_order {
            firsts[body.function.index()] = next;
            next += body.lines.len();
        }
        firsts[FunctionId::TOP.index()] = if is_split { next - 1 } else { 0 };
        Numbering { firsts, is_split }
    }

    pub fn quad(&self, function: FunctionId, line: usize) -> QuadId {
        let is_start = self.is_split && (function, line) == (FunctionId::TOP, 0);
        QuadId(if is_start { 0 } else { (self.firsts[function.index()] + line) as u32 })
    }

    /// `quad`, with its jump target as a quad's number.
    pub fn resolve(&self, function: FunctionId, mut quad: Quad) -> Quad {
        if let Some(line) = quad.target_mut() {
            *line = self.quad(function, line.index());
        }
        quad
    }
}

/// `original`, with `bodies` for its quads. Their new cells are those of `draft`. None if
/// the map has no room for the result.
pub fn rebuild(
    original: &Program,
    draft: &Program,
    bodies: &[Body],
    aliases: &Aliases,
) -> Option<Program> {
    let (mut program, numbering) = (original.without_quads(), Numbering::of(bodies));
    let mut quads = vec![None; bodies.iter().map(|body| body.lines.len()).sum()];
    for body in bodies {
        let function = body.function;
        program.function_mut(function).entry = numbering.quad(function, 0);
        program
            .function_mut(function)
            .inlined_calls
            .clone_from(&draft.function(function).inlined_calls);
        let (places, counts) = pack_temporaries(draft, aliases, body);
        for partition in Partition::of(function.segment()) {
            program.set_cell_count(function, partition, counts[partition]);
        }
        for (at, line) in body.lines.iter().enumerate() {
            let quad = map_cells(line.quad, |cell| match draft.constant(cell) {
                Some(value) if original.constant(cell).is_none() => program.intern(value),
                _ => places.get(&cell).copied().unwrap_or(cell),
            });
            quads[numbering.quad(function, at).index()] =
                Some((numbering.resolve(function, quad), line.origin));
        }
    }
    for (quad, origin) in quads.into_iter().flatten() {
        program.push(quad, origin);
    }
    let usage = program.usage();
    Partition::all().try_for_each(|p| program.map.make_room(p, usage[p])).ok()?;
    // Object code may hold addresses as plain numbers, which a wider map would spoil.
    (program.pointers_stay_in_arrays || program.map == original.map).then_some(program)
}

/// A new cell for each temporary that is still named, and the cells that the function then needs.
fn pack_temporaries(draft: &Program, aliases: &Aliases, body: &Body) -> (CellMap<Addr>, Counts) {
    let own = own_temporaries(draft, aliases, body);
    let mut counts = Counts::default();
    for partition in Partition::of(body.function.segment()).filter(|p| !own.contains(p)) {
        counts[partition] = draft.cell_count(body.function, partition);
    }
    let mut places = CellMap::default();
    let cells = body.lines.iter().flat_map(|line| uses(line.quad).chain(defines(line.quad)));
    for cell in cells.filter(|cell| own.contains(&cell.partition)) {
        places.entry(cell).or_insert_with(|| counts.take(cell.partition, 1));
    }
    (places, counts)
}
