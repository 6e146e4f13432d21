//! One function's quads, taken out of the program so that they can be analysed and changed.

use quadrille_vm::{
    Addr, Function, FunctionId, Kind, Operand, Origin, Partition, Program, Quad, QuadId,
};

use super::Aliases;

/// A quad of a [`Body`]. Its jump target is the index of a line, not a quad's number.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub quad: Quad,
    pub origin: Origin,
    /// The quad of the program that it stands for. For an inlined line that is the `GOSUB`, and for
    /// a hoisted one the head of the loop.
    pub id: QuadId,
    /// Whether it was moved out of a loop, so that it is part of no statement.
    pub is_hoisted: bool,
}

impl Line {
    /// The index of the line that it may jump to.
    pub fn target(&self) -> Option<usize> {
        self.quad.target().map(QuadId::index)
    }

    /// Another quad for the same piece of source.
    pub fn with(self, quad: Quad) -> Line {
        Line { quad, ..self }
    }
}

/// A function's lines. A call starts at the first, and the last does not fall through.
#[derive(Clone, Debug)]
pub struct Body {
    pub function: FunctionId,
    /// Where it stood in the program.
    pub entry: QuadId,
    pub lines: Vec<Line>,
}

impl Body {
    /// The body of each function of a verified program, in the directory's order.
    pub fn all(program: &Program) -> Vec<Body> {
        let empty = |(function, row): (_, &Function)| Body {
            function,
            entry: row.entry,
            lines: Vec::new(),
        };
        let mut bodies: Vec<Body> = program.functions().map(empty).collect();
        for id in program.quad_ids() {
            let origin = program.origin(id);
            let line = Line { quad: program.quad(id), origin, id, is_hoisted: false };
            bodies[origin.function.index()].lines.push(line);
        }
        let mut line_of = vec![0; program.quads().len()];
        for Body { entry, lines, .. } in &mut bodies {
            let before_entry = lines.partition_point(|line| line.id < *entry);
            lines.rotate_left(before_entry);
            lines.iter().zip(0..).for_each(|(line, index)| line_of[line.id.index()] = index);
            for target in lines.iter_mut().filter_map(|line| line.quad.target_mut()) {
                *target = QuadId(line_of[target.index()]);
            }
        }
        bodies
    }
}

/// The cells that `quad` reads by name: its operands, and the cells that hold its pointers.
#[inline]
pub fn uses(quad: Quad) -> impl Iterator<Item = Addr> {
    let pointer = quad.writes().filter(|to| to.via().is_some());
    quad.reads().chain(pointer).filter_map(|operand| match operand {
        Operand::Cell(cell) => Some(cell),
        _ => operand.via(),
    })
}

/// The cell that `quad` writes by name.
#[inline]
pub fn defines(quad: Quad) -> Option<Addr> {
    match quad.writes()? {
        Operand::Cell(cell) => Some(cell),
        _ => None,
    }
}

/// `quad` with each operand that it reads or writes changed by `change`.
pub fn map_operands(mut quad: Quad, mut change: impl FnMut(Operand) -> Operand) -> Quad {
    quad.reads_mut().for_each(|operand| *operand = change(*operand));
    if let Some(to) = quad.destination_mut() {
        *to = change(*to);
    }
    quad
}

/// `quad` with each cell that it names changed by `rename`.
pub fn map_cells(quad: Quad, mut rename: impl FnMut(Addr) -> Addr) -> Quad {
    map_operands(quad, |operand| match operand {
        Operand::Cell(cell) => Operand::Cell(rename(cell)),
        Operand::Pointer { cell, target } => Operand::Pointer { cell: rename(cell), target },
        _ => operand,
    })
}

/// Whether the compiler made `cell`, and no name in the source stands for it.
pub fn is_temporary(program: &Program, function: FunctionId, cell: Addr) -> bool {
    cell.partition.kind() == Kind::Temporary && program.owner(function, cell).is_none()
}

/// One more temporary for `function`, to hold what the cell `like` does.
pub fn new_temporary(program: &mut Program, function: FunctionId, like: Addr) -> Addr {
    let partition = if like.partition.holds_pointers() {
        program.map.pointers(function.segment())
    } else {
        program.map.partition(function.segment(), Kind::Temporary, like.ty())
    };
    let cell = partition.at(program.cell_count(function, partition));
    program.set_cell_count(function, partition, cell.index + 1);
    cell
}

/// The partitions that hold nothing but private temporaries of `body`, which can be renumbered.
pub fn own_temporaries(program: &Program, aliases: &Aliases, body: &Body) -> Vec<Partition> {
    let (function, row) = (body.function, program.function(body.function));
    let mut own: Vec<_> =
        Partition::of(function.segment()).filter(|p| p.kind() == Kind::Temporary).collect();
    own.retain(|&partition| aliases.is_all_private(function, partition));
    let variables = if function == FunctionId::TOP { program.globals() } else { &row.variables };
    let named = variables.iter().flat_map(|v| v.extents());
    let bases =
        body.lines.iter().flat_map(|line| line.quad.reads()).filter_map(|read| match read {
            Operand::Base(cell) | Operand::Address(cell) => Some(cell),
            _ => None,
        });
    for fixed in named.map(|(first, _)| first).chain(row.parameters.iter().copied()).chain(bases) {
        own.retain(|&partition| partition != fixed.partition);
    }
    own
}
