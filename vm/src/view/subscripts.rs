//! An index error in the program's terms. `VER` knows only three numbers, so the array and the index
//! expression are found from the quads around it.

use crate::{Addr, Kind, Machine, Notation, Operand, Program, Quad, QuadId, Role};
use crate::{Shape, Span, Trap, excerpt};

/// How many quads before or after a `VER` are taken to have a part in its element.
const REACH: u32 = 200;

impl Machine {
    /// What the program's names add to `trap`, which the next quad has met:
    /// `` `v` has 6 elements, and the index `j + 1` is 6, where j is 5 ``.
    #[doc(hidden)]
    pub fn trap_details(&self, trap: &Trap) -> Option<String> {
        let (Trap::OutOfBounds { index: value, .. }, Quad::Ver { index, .. }) =
            (trap, self.next_quad()?)
        else {
            return None;
        };
        let (program, check) = (self.program(), self.pc());
        let in_source = base_around(program, check);
        let (text, operands) = match in_source {
            Some(_) => index_in_source(program, check),
            None => index_in_quads(program, check, index),
        };
        let mut words = String::new();
        if let Some(base) = in_source.or_else(|| base_after(program, check, index)) {
            words = format!("{}, and ", self.describe_array(base));
        }
        words += "the index ";
        if text != value.to_string() {
            words += &format!("`{}` ", excerpt(&text, 60));
        }
        words += &format!("is {value}");

        let mut facts = Vec::new();
        for operand in operands {
            let Ok(cell) = self.locate(self.current_frame(), operand) else { continue };
            let cell = self.scene().cell(cell);
            // A reference or an attribute goes by the name that this function has for it.
            let name = match operand {
                Operand::Cell(addr) | Operand::Through { cell: addr, .. } => {
                    program.name_of(program.origin(check).function, addr)
                }
                _ => cell.name(),
            };
            let fact = format!("{} is {}", excerpt(&name, 60), cell.text());
            if name != text && cell.value().is_ok() && !facts.contains(&fact) {
                facts.push(fact);
            }
        }
        if !facts.is_empty() {
            words += &format!(", where {}", facts.join(" and "));
        }
        Some(words)
    }

    /// `trap` on one line, with its [details](Machine::trap_details) or the calls that led to it.
    #[doc(hidden)]
    pub fn describe_trap(&self, trap: &Trap) -> String {
        let message = self.trap_message(trap);
        match self.trap_details(trap).or_else(|| self.first_calls_behind(trap)) {
            Some(details) => format!("{message}; {details}"),
            None => message,
        }
    }

    fn describe_array(&self, base: Addr) -> String {
        let program = self.program();
        if let Some(owner) = program.owner(self.function_of(self.current_frame()), base)
            && let Shape::Array { sizes, .. } = &owner.part.shape
        {
            let noun = if *sizes == [1] { "element" } else { "elements" };
            let sizes: Vec<_> = sizes.iter().map(u32::to_string).collect();
            return format!("`{}` has {} {noun}", excerpt(&owner.stem(), 60), sizes.join(" by "));
        }
        format!("the array starts at address {}", program.map.number(base))
    }
}

fn base_of(quad: Quad) -> Option<Addr> {
    quad.reads().find_map(|operand| match operand {
        Operand::Base(base) => Some(base),
        _ => None,
    })
}

/// The quads that run in the same frame as `check`, and come from the same copy of their function.
fn neighbours(program: &Program, check: QuadId) -> impl Iterator<Item = (Quad, Span)> {
    let own = program.origin(check);
    program.quad_ids().filter_map(move |id| {
        let origin = program.origin(id);
        let is_near = (origin.function, origin.call) == (own.function, own.call);
        is_near.then(|| (program.quad(id), origin.span))
    })
}

/// In compiled source, a `VER` stands for the index, and the quad that adds the base for the whole
/// element. That holds wherever the optimiser moves them.
fn base_around(program: &Program, check: QuadId) -> Option<Addr> {
    let index = program.origin(check).span;
    let around = neighbours(program, check).filter(|&(_, it)| it != index && it.encloses(index));
    let bases = around.filter_map(|(quad, span)| Some((span.range().len(), base_of(quad)?)));
    Some(bases.min()?.1)
}

/// In object code, the array is the one whose base the index is added to, perhaps in several steps.
fn base_after(program: &Program, check: QuadId, index: Operand) -> Option<Addr> {
    let mut offsets = vec![index];
    let after = (check.0..program.next_quad().0.min(check.0 + REACH)).map(QuadId);
    for quad in after.map(|id| program.quad(id)).take_while(|quad| quad.falls_through()) {
        let uses_index = quad.reads().any(|operand| offsets.contains(&operand));
        if uses_index && let Some(base) = base_of(quad) {
            return Some(base);
        }
        offsets.retain(|&offset| Some(offset) != quad.writes());
        offsets.extend(quad.writes().filter(|_| uses_index));
    }
    None
}

/// The text of the index that `check` checks, and the variables and elements that it reads.
fn index_in_source(program: &Program, check: QuadId) -> (String, Vec<Operand>) {
    let origin = program.origin(check);
    let text = program.file(origin.span).on_one_line(origin.span);
    let inside = neighbours(program, check).filter(|&(_, span)| origin.span.encloses(span));
    let reads = inside.take(REACH as usize).flat_map(|(quad, _)| quad.reads());
    let named = reads.filter(|operand| match *operand {
        // The optimiser may read a copy of a variable, which the text does not mention.
        Operand::Cell(addr) | Operand::Through { cell: addr, .. } => {
            program.owner(origin.function, addr).is_some_and(|owner| {
                !matches!(owner.variable.role, Role::Result | Role::Scratch)
                    && text.contains(&owner.part.name)
            })
        }
        Operand::Pointer { .. } => true,
        Operand::Base(_) | Operand::Address(_) => false,
    });
    let named = named.collect();
    (text, named)
}

/// The same for object code. A temporary that the quad before has worked out is spelt as that
/// quad's operation, unless a jump may have come to `check`.
fn index_in_quads(program: &Program, check: QuadId, index: Operand) -> (String, Vec<Operand>) {
    let spell = |it| program.show_operand(program.origin(check).function, it, Notation::Names);
    let is_constant =
        |it: &Operand| matches!(*it, Operand::Cell(at) if program.constant(at).is_some());
    if matches!(index, Operand::Cell(addr) if addr.partition.kind() == Kind::Temporary)
        && let Quad::Binary { op, a, b, to } = program.quad(QuadId(check.0.saturating_sub(1)))
        && to == index
        && ![a, b].contains(&to)
        && program.quads().iter().all(|quad| quad.target() != Some(check))
    {
        let variables = [a, b].into_iter().filter(|it| !is_constant(it)).collect();
        return (format!("{} {} {}", spell(a), op.symbol(), spell(b)), variables);
    }
    (spell(index), Vec::new())
}
