//! Inlining: a call of a small function becomes a copy of its quads, with new temporaries for its
//! cells. An attribute becomes the cell of the object, and a reference the variable that is passed.
//!
//! ```text
//! ERA sq    PARAMETER x    GOSUB sq    = sq t0      becomes      = x t1    * t1 t1 t2    = t2 t0
//! ```

use quadrille_vm::{
    Addr, FunctionId, InlinedCall, Operand, Origin, Program, Quad, QuadId, Segment, Shape, Type,
    Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::opt::body::{map_operands, new_temporary};
use crate::opt::edit::{Edits, retarget};
use crate::opt::{Aliases, Body, Cfg, Line, Liveness, uses};

/// The most quads in a small function.
const LARGEST: usize = 40;

/// A small function that calls itself has grown by its own copies. Up to this many quads it is
/// copied into itself again, so that one frame serves four levels of the recursion.
const LARGEST_UNROLLED: usize = 80;

/// A function that can be copied.
struct Inlinable<'a> {
    /// Whether it is too large to be copied into any function but itself.
    is_large: bool,
    /// Its lines, up to the last that can be reached.
    lines: &'a [Line],
    /// The cells that it reads before writing them, and so expects to be zero.
    zeroed: Vec<Addr>,
    /// Whether only its callers read its result, at once. Then that need not pass through a global.
    has_plain_result: bool,
}

/// A call whose `GOSUB` is still to come.
#[derive(Default)]
struct Call {
    /// The caller's temporary for each of the callee's cells.
    cells: FxHashMap<Addr, Addr>,
    /// What is passed for each reference: `&x`, or a reference of the caller's.
    references: FxHashMap<Addr, Operand>,
    /// Where the receiver's cells of each type start.
    bases: Vec<Addr>,
}

pub fn run(bodies: &[Body], program: &mut Program, aliases: &Aliases) -> Vec<Edits> {
    let read_later = results_read_later(bodies, program);
    let small: Vec<_> = bodies.iter().map(|b| small(b, program, aliases, &read_later)).collect();
    bodies.iter().map(|body| inline_into(body, program, &small)).collect()
}

/// The globals that are read elsewhere than straight after a call that has set them.
fn results_read_later(bodies: &[Body], program: &Program) -> FxHashSet<Addr> {
    let mut cells: FxHashSet<_> = bodies.iter().flat_map(|body| uses(body.lines[0].quad)).collect();
    for pair in bodies.iter().flat_map(|body| body.lines.windows(2)) {
        let fresh = match (pair[0].quad, pair[1].quad) {
            (Quad::Gosub { function }, Quad::Copy { .. }) => program.function(function).result,
            _ => None,
        };
        let is_stale = |cell: &Addr| cell.segment() == Segment::Global && Some(*cell) != fresh;
        cells.extend(uses(pair[1].quad).filter(is_stale));
    }
    cells
}

fn small<'a>(
    body: &'a Body,
    program: &Program,
    aliases: &Aliases,
    read_later: &FxHashSet<Addr>,
) -> Option<Inlinable<'a>> {
    let function = program.function(body.function);
    // Object code need not fill every parameter, or keep its pointers out of the new cells.
    let is_plain = program.pointers_stay_in_arrays && !function.is_extern;
    let needs_frame = function.variables.iter().any(|variable| match variable.shape {
        Shape::Scalar(cell) | Shape::Reference(cell, _) if cell.segment() == Segment::Local => {
            !aliases.is_private(body.function, cell)
        }
        _ => variable.extents().any(|(first, _)| first.segment() == Segment::Local),
    });
    let is_unrolled = body.lines.iter().any(|line| line.origin.inlined == Some(body.function));
    let is_small = body.lines.len() <= if is_unrolled { LARGEST_UNROLLED } else { LARGEST };
    if body.function == FunctionId::TOP || !is_plain || needs_frame || !is_small {
        return None;
    }
    let cfg = Cfg::of(body);
    let reached = cfg.blocks.iter().zip(cfg.reachable()).filter(|(_, is_reached)| *is_reached);
    let ends: Vec<usize> = reached.map(|(block, _)| block.lines.end).collect();
    // Only a real call can fail for want of a result.
    if function.result.is_some()
        && ends.iter().any(|&end| body.lines[end - 1].quad == Quad::EndFunc)
    {
        return None;
    }
    let lines = &body.lines[..*ends.last()?];
    let count = |is_wanted: fn(&&Line) -> bool| lines.iter().filter(is_wanted).count();
    let is_whole = lines.iter().filter_map(Line::target).all(|target| target < lines.len())
        && count(|l| matches!(l.quad, Quad::Era { .. }))
            == count(|l| matches!(l.quad, Quad::Gosub { .. }));
    let liveness = Liveness::of(body, &cfg, aliases);
    is_whole.then(|| Inlinable {
        is_large: body.lines.len() > LARGEST,
        lines,
        zeroed: liveness.live_in(0).filter(|cell| !function.parameters.contains(cell)).collect(),
        has_plain_result: function.result.is_some_and(|cell| !read_later.contains(&cell)),
    })
}

fn inline_into(body: &Body, program: &mut Program, small: &[Option<Inlinable>]) -> Edits {
    let (mut edits, mut open_calls) = (Edits::new(body), Vec::<Option<Call>>::new());
    for (at, line) in body.lines.iter().enumerate() {
        match line.quad {
            // The call that starts a program stands at the name of `main`, and runs once.
            Quad::Era { function } if line.origin.span == program.function(function).span => {
                open_calls.push(None);
            }
            Quad::Era { function } => {
                let callee = small[function.index()].as_ref();
                let is_inlined = callee.is_some_and(|it| !it.is_large || function == body.function);
                open_calls.push(is_inlined.then(Call::default));
                if is_inlined {
                    edits.remove(at, "an inlined call needs no frame");
                }
            }
            Quad::This { bases } => {
                let Some(Some(call)) = open_calls.last_mut() else { continue };
                call.bases = bases.into_iter().flatten().collect();
                edits.remove(at, "an inlined method names the object's cells");
            }
            Quad::Parameter { value, cell, .. } if cell.ty() == Type::Reference => {
                let Some(Some(call)) = open_calls.last_mut() else { continue };
                call.references.insert(cell, value);
                edits.remove(at, "an inlined function names the variable itself");
            }
            Quad::Parameter { value: from, cell, .. } => {
                let Some(Some(call)) = open_calls.last_mut() else { continue };
                let to = new_temporary(program, body.function, cell);
                call.cells.insert(cell, to);
                let why = "the parameter of an inlined call is a temporary";
                edits.replace(at, [line.with(Quad::Copy { from, to: to.into() })], why);
            }
            Quad::Gosub { function } => {
                let (Some(Some(call)), Some(callee)) = (open_calls.pop(), &small[function.index()])
                else {
                    continue;
                };
                Site { body, at, program, edits: &mut edits, call }.fill(function, callee);
            }
            _ => {}
        }
    }
    edits
}

/// The `GOSUB` of a call that is being inlined.
struct Site<'a> {
    body: &'a Body,
    at: usize,
    program: &'a mut Program,
    edits: &'a mut Edits,
    call: Call,
}

impl Site<'_> {
    fn fill(mut self, function: FunctionId, callee: &Inlinable) {
        let (call, after) = (self.body.lines[self.at], self.body.lines[self.at + 1]);
        let result = self.program.function(function).result.filter(|_| callee.has_plain_result);
        let (mut copy, call) =
            (Vec::new(), Line { origin: call.origin.within_statement(), ..call });
        for &cell in &callee.zeroed {
            let zero = self.program.intern(Value::from_bits(cell.ty(), 0));
            copy.push(call.with(Quad::Copy { from: zero.into(), to: self.cell(cell).into() }));
        }

        // `RETURN` becomes two quads, so the lines after it move down.
        let mut offsets = vec![copy.len()];
        for line in callee.lines {
            let length = 1 + usize::from(matches!(line.quad, Quad::Return { .. }));
            offsets.push(offsets[offsets.len() - 1] + length);
        }
        let leave = Quad::Goto { target: QuadId(self.at as u32 + 1) };
        let first_call = self.record_calls(function, callee, call.origin);
        for line in callee.lines {
            let mut origin = line.origin.inlined_in(self.body.function);
            origin.call = Some(line.origin.call.map_or(first_call, |inner| first_call + 1 + inner));
            origin.level += call.origin.level + 1;
            origin.set_starts(line.origin.starts() << (call.origin.level + 1));
            let line = Line { origin, id: call.id, ..*line };
            match map_operands(line.quad, |operand| self.operand(operand)) {
                Quad::This { bases } => {
                    let bases = bases.map(|base| base.map(|base| self.rename(base)));
                    copy.push(line.with(Quad::This { bases }));
                }
                Quad::Return { cell, value: from } => {
                    let to = if result.is_some() { self.cell(cell) } else { cell };
                    copy.push(line.with(Quad::Copy { from, to: to.into() }));
                    let origin = origin.within_statement();
                    copy.push(Line { quad: leave, origin, ..line });
                }
                Quad::EndFunc => copy.push(line.with(leave)),
                quad => copy.push(line.with(match line.target() {
                    Some(target) => retarget(quad, self.edits.anchor(self.at, offsets[target])),
                    None => quad,
                })),
            }
        }
        if copy.last().is_some_and(|last| last.quad == leave) {
            copy.pop();
        }
        self.edits.replace(self.at, copy, "the function is small, so its quads stand here");

        if let (Some(result), Quad::Copy { from, to }) = (result, after.quad)
            && from == Operand::Cell(result)
        {
            let copy = Quad::Copy { from: self.cell(result).into(), to };
            self.edits.replace(self.at + 1, [after.with(copy)], "the result is in a temporary");
        }
    }

    /// Adds this call to the caller's inlined calls, and after it those that the callee's lines are
    /// in. Gives its number.
    fn record_calls(&mut self, function: FunctionId, callee: &Inlinable, site: Origin) -> u32 {
        let count = callee.lines.iter().filter_map(|line| Some(line.origin.call? + 1)).max();
        let inner =
            self.program.function(function).inlined_calls[..count.unwrap_or(0) as usize].to_vec();
        let calls = &mut self.program.function_mut(self.body.function).inlined_calls;
        let first = calls.len() as u32;
        calls.push(InlinedCall { function, span: site.span, caller: site.call });
        for call in inner {
            let caller = call.caller.map_or(first, |caller| first + 1 + caller);
            calls.push(InlinedCall { caller: Some(caller), ..call });
        }
        first
    }

    /// An operand of the callee, as the caller must write it.
    fn operand(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Cell(cell) if cell.ty() == Type::Reference => self.call.references[&cell],
            Operand::Cell(cell) => Operand::Cell(self.rename(cell)),
            Operand::Base(cell) => Operand::Base(self.rename(cell)),
            Operand::Address(cell) => Operand::Address(self.rename(cell)),
            Operand::Pointer { cell, target } => Operand::Pointer {
                cell: self.rename(cell),
                target: self.rename(target.at(0)).partition,
            },
            Operand::Through { cell, ty } => match self.call.references[&cell] {
                Operand::Address(variable) => Operand::Cell(variable),
                Operand::Cell(cell) => Operand::Through { cell, ty },
                _ => unreachable!("the verifier lets nothing else be passed for a reference"),
            },
            _ => unreachable!("{operand:?} is newer than this compiler"),
        }
    }

    fn rename(&mut self, cell: Addr) -> Addr {
        match cell.segment() {
            Segment::Local => self.cell(cell),
            Segment::Attribute => {
                let base = self.call.bases.iter().find(|base| base.ty() == cell.ty());
                base.expect("an object has the attributes that its methods name").plus(cell.index)
            }
            _ => cell,
        }
    }

    /// The caller's temporary for a cell of the callee.
    fn cell(&mut self, cell: Addr) -> Addr {
        let new = || new_temporary(self.program, self.body.function, cell);
        *self.call.cells.entry(cell).or_insert_with(new)
    }
}
