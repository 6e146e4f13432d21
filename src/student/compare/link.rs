//! Makes a program of their rows, over our declarations.
//!
//! A dump seldom says which of its names are floats, globals or parameters. The source does, so here
//! its quads run as the student's own machine would run them.

use quadrille_vm::{
    ATTRIBUTE_TYPES, Addr, BinaryOp, Format, FunctionId, Kind, Operand, Origin, Partition, Program,
    Quad, QuadId, Span, Type, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lists::Lists;
use super::names::{is_global_in, mapped};
use super::rows::{Meaning, Mode, Op, Row, Term, shown};

/// Their quads, verified.
pub struct Linked {
    pub program: Program,
    /// For each quad, the row that it was made for. A row may need a conversion before it.
    pub rows: Vec<Option<usize>>,
}

/// Why their quads cannot run.
#[derive(Clone)]
pub struct Fault {
    pub row: usize,
    /// The rest of a sentence that starts "quad 7".
    pub reason: String,
}

type Outcome<T = ()> = Result<T, String>;

struct Linker<'a> {
    lists: Lists<'a>,
    linked: Linked,
    /// The row at hand, and its function.
    row: Option<usize>,
    function: FunctionId,
    /// A temporary has a cell for each type that it is given, and is read from the last one written.
    cells: FxHashMap<(FunctionId, &'a str, Type), Addr>,
    latest: FxHashMap<(FunctionId, &'a str), Addr>,
    /// The partition that each cell leads into, if it holds an element's address.
    aims: FxHashMap<Addr, Partition>,
    /// The first row of each function.
    entries: FxHashMap<FunctionId, usize>,
    /// What a function's `ENDFUNC` gives back, if it has no `RETURN` to do so.
    results: FxHashMap<FunctionId, Quad>,
    /// For each open call, the parameters that it has been passed.
    calls: Vec<FxHashSet<usize>>,
}

pub fn link(lists: Lists) -> Result<Linked, Fault> {
    let mut program = lists.program.without_quads();
    program.pointers_stay_in_arrays = false;
    let rows = lists.theirs.iter().enumerate().rev();
    let mut linker = Linker {
        lists,
        linked: Linked { program, rows: Vec::new() },
        row: None,
        function: FunctionId::TOP,
        cells: FxHashMap::default(),
        latest: FxHashMap::default(),
        aims: FxHashMap::default(),
        entries: rows.map(|(at, row)| (row.function, at)).collect(),
        results: results_without_return(lists),
        calls: Vec::new(),
    };
    linker.all_rows()?;
    linker.add_absent_functions();
    linker.verified()
}

fn results_without_return(lists: Lists) -> FxHashMap<FunctionId, Quad> {
    let mut results = FxHashMap::default();
    for (quad, our) in lists.ours.iter().enumerate() {
        if our.op == Op::Return && our.is_optional && lists.alignment.theirs(quad).is_none() {
            results.insert(our.function, lists.program.quad(QuadId(quad as u32)));
        }
    }
    for row in lists.theirs.iter().filter(|row| row.op.computes()) {
        if let Some(cell) = lists.program.function(row.function).result
            && row.result.as_ref().is_some_and(|to| to.meaning == Meaning::Variable(cell))
        {
            results.insert(row.function, Quad::Return { cell, value: cell.into() });
        }
    }
    results
}

impl<'a> Linker<'a> {
    fn all_rows(&mut self) -> Result<(), Fault> {
        let Lists { theirs, ours, alignment, .. } = self.lists;
        // Until the last step, a jump's target is a row.
        if theirs[0].function != FunctionId::TOP {
            let main = self.entries.get(&FunctionId::TOP).copied().unwrap_or(theirs.len());
            self.emit(Quad::Goto { target: QuadId(main as u32) });
        }
        let mut starts = Vec::new();
        for (at, row) in theirs.iter().enumerate() {
            starts.push(self.linked.program.next_quad());
            (self.row, self.function) = (Some(at), row.function);
            let partner =
                alignment.ours(at).map(|quad| self.lists.program.quad(QuadId(quad as u32)));
            self.one_row(row, partner).map_err(|reason| Fault { row: at, reason })?;
        }
        starts.push(self.linked.program.next_quad());
        (self.row, self.function) = (None, FunctionId::TOP);
        let calls_main =
            theirs.iter().any(|row| row.op == Op::Gosub && row.function == FunctionId::TOP);
        for (quad, our) in ours.iter().enumerate() {
            if !calls_main
                && our.is_optional
                && our.function == FunctionId::TOP
                && our.callee.is_some()
            {
                self.emit(self.lists.program.quad(QuadId(quad as u32)));
            }
        }
        self.emit(Quad::End);

        let program = &mut self.linked.program;
        for id in program.quad_ids() {
            if let Some(target) = program.quad_mut(id).target_mut() {
                *target = starts[target.index()];
            }
        }
        for (&function, &row) in self.entries.iter().filter(|it| *it.0 != FunctionId::TOP) {
            program.function_mut(function).entry = starts[row];
        }
        Ok(())
    }

    /// An extern keeps our stand-in. Any other function that they have no quads for does nothing.
    fn add_absent_functions(&mut self) {
        let ours = self.lists.program;
        for (id, function) in ours.functions().skip(1) {
            if self.entries.contains_key(&id) {
                continue;
            }
            let entry = self.linked.program.next_quad();
            (self.function, self.linked.program.function_mut(id).entry) = (id, entry);
            let quads = (function.entry.0..ours.next_quad().0).map(QuadId);
            for at in quads.take_while(|&at| function.is_extern && ours.origin(at).function == id) {
                let mut quad = ours.quad(at);
                if let Some(target) = quad.target_mut() {
                    *target = QuadId(target.0 - function.entry.0 + entry.0);
                }
                self.emit(quad);
            }
            self.emit(Quad::EndFunc);
        }
    }

    fn verified(mut self) -> Result<Linked, Fault> {
        let Linked { program, rows } = &mut self.linked;
        let (usage, last) = (program.usage(), self.lists.theirs.len() - 1);
        for partition in Partition::all() {
            let room = program.map.make_room(partition, usage[partition]);
            room.map_err(|full| Fault { row: last, reason: format!("does not fit: {full}") })?;
        }
        match program.faults().into_iter().next() {
            None => Ok(self.linked),
            Some(fault) => Err(Fault {
                row: fault.quad.and_then(|quad| *rows.get(quad.index())?).unwrap_or(last),
                reason: format!("is refused, since {}", fault.message),
            }),
        }
    }

    fn emit(&mut self, quad: Quad) {
        self.linked.program.push(quad, Origin::new(Span::default(), self.function, false));
        self.linked.rows.push(self.row);
    }

    /// The `partner` says how a value is printed or converted, which a dump leaves to the types.
    fn one_row(&mut self, row: &'a Row, partner: Option<Quad>) -> Outcome {
        if let Some(flaw) = &row.flaw {
            return Err(flaw.clone());
        }
        let reads: Vec<_> =
            row.reads.iter().map(|term| self.operand(term)).collect::<Outcome<_>>()?;
        let quad = match (row.op, &reads[..], &row.result) {
            (Op::Binary(op), &[a, b], Some(to)) => return self.binary(op, a, b, to),
            (Op::Not, &[a], Some(to)) => Quad::Not { a, to: self.destination(to, Type::Bool)? },
            (Op::Copy, &[from], Some(to)) => self.copy(from, to, partner)?,
            (Op::Ver, &[index, low, high], _) => Quad::Ver { index, low, high },
            (Op::Goto, ..) => Quad::Goto { target: self.target(row)? },
            (Op::Branch(when), &[condition], _) => Quad::Branch {
                when,
                condition: self.condition(condition),
                target: self.target(row)?,
            },
            (Op::End, ..) => Quad::End,
            (Op::EndFunc, ..) if self.function == FunctionId::TOP => Quad::End,
            (Op::EndFunc, ..) => self.results.get(&self.function).copied().unwrap_or(Quad::EndFunc),
            (Op::Era, ..) => {
                self.calls.push(FxHashSet::default());
                Quad::Era { function: callee(row)? }
            }
            (Op::This, cells, _) => Quad::This {
                bases: ATTRIBUTE_TYPES.map(|ty| {
                    cells.iter().find_map(|cell| match cell {
                        Operand::Cell(addr) if addr.ty() == ty => Some(*addr),
                        _ => None,
                    })
                }),
            },
            (Op::Parameter, &[value], _) => self.parameter(row, value)?,
            (Op::Gosub, ..) => return self.gosub(row),
            (Op::Return, &[value], to) => {
                let own = self.lists.program.function(self.function).result;
                let cell = match to.as_ref().map(|to| to.meaning) {
                    Some(Meaning::Variable(cell)) => cell,
                    _ => own.ok_or("gives a result, and its function has none")?,
                };
                Quad::Return { cell, value: self.converted(value, cell.ty()) }
            }
            (Op::Write, &[value], _) => self.write(value, partner),
            (Op::Read, _, Some(to)) => {
                let ty = partner.and_then(Quad::writes).map_or(Type::Int, Operand::ty);
                Quad::Read { to: self.destination(to, ty)? }
            }
            (Op::Other(name), reads, _)
                if let Some(mut quad) = partner.filter(|quad| quad.operator().1 == name) =>
            {
                quad.reads_mut().zip(reads).for_each(|(ours, &theirs)| *ours = theirs);
                quad
            }
            _ => return Err("is nothing that this program can use".to_owned()),
        };
        self.emit(quad);
        Ok(())
    }

    fn target(&self, row: &Row) -> Outcome<QuadId> {
        let theirs = self.lists.theirs;
        let function = |target: usize| theirs.get(target).map_or(FunctionId::TOP, |it| it.function);
        match row.target().filter(|&target| target <= theirs.len()) {
            // The first jump may go to a `main` that for us is a function, which the last quads call.
            Some(target) if self.row == Some(0) && self.is_main(function(target)) => {
                let top = (1..theirs.len()).find(|&row| function(row) == FunctionId::TOP);
                Ok(QuadId(top.unwrap_or(theirs.len()) as u32))
            }
            Some(target) if function(target) != row.function => {
                Err("jumps out of its function".to_owned())
            }
            Some(target) => Ok(QuadId(target as u32)),
            None => Err("jumps to no quad".to_owned()),
        }
    }

    fn is_main(&self, function: FunctionId) -> bool {
        function != FunctionId::TOP && self.lists.program.function(function).name == "main"
    }

    fn new_cell(&mut self, function: FunctionId, ty: Type) -> Addr {
        let partition = Partition::new(function.segment(), Kind::Temporary, ty);
        let count = self.linked.program.cell_count(function, partition);
        self.linked.program.set_cell_count(function, partition, count + 1);
        partition.at(count)
    }

    /// Whose cell the temporary `term` is.
    fn home(&self, term: &Term) -> FunctionId {
        if is_global_in(self.lists.map, term) { FunctionId::TOP } else { self.function }
    }

    fn operand(&mut self, term: &'a Term) -> Outcome<Operand> {
        let word = shown(&term.word);
        let cell = match term.meaning {
            Meaning::Variable(addr) | Meaning::Constant(addr) => addr,
            _ => *(self.latest.get(&(self.home(term), term.word.as_str())))
                .ok_or_else(|| format!("reads `{word}`, which no quad above it writes"))?,
        };
        let referent = self.lists.program.variables(self.function).referent(cell);
        Ok(match (term.mode, referent) {
            (Mode::Base, _) => Operand::Base(cell),
            (Mode::Pointer, _) => match self.aims.get(&cell) {
                Some(&target) => Operand::Pointer { cell, target },
                None => return Err(format!("goes through `{word}`, which holds no address")),
            },
            (Mode::Plain, Some(ty)) => Operand::Through { cell, ty },
            (Mode::Plain, None) => Operand::Cell(cell),
        })
    }

    /// The cell that `term` writes. A temporary takes the type that it is `given`.
    fn destination(&mut self, term: &'a Term, given: Type) -> Outcome<Operand> {
        if let Meaning::Constant(_) = term.meaning {
            return Err(format!("stores in the constant `{}`", shown(&term.word)));
        }
        if term.is_temporary() {
            if given == Type::Float
                && mapped(self.lists.map, term).is_some_and(|it| it.ty() == Type::Int)
            {
                return Err(format!("stores a float in {}, the address of an int", term.word));
            }
            let (home, word) = (self.home(term), term.word.as_str());
            let known = self.cells.get(&(home, word, given)).copied();
            let cell = known.unwrap_or_else(|| self.new_cell(home, given));
            self.cells.insert((home, word, given), cell);
            self.latest.insert((home, word), cell);
        }
        self.operand(term)
    }

    fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: &'a Term) -> Outcome {
        let ty = op.result(a.ty(), b.ty()).ok_or_else(|| {
            format!("has `{}` on {} and {}, which the cube refuses", op.symbol(), a.ty(), b.ty())
        })?;
        let aim = [a, b].into_iter().find_map(|operand| match operand {
            Operand::Base(first) => Some(first.partition),
            _ => None,
        });
        let to = self.destination(to, ty)?;
        let result = if to.ty() == ty { to } else { self.new_cell(self.function, ty).into() };
        self.emit(Quad::Binary { op, a, b, to: result });
        if result != to {
            self.emit(Quad::Copy { from: result, to });
        }
        if let (Operand::Cell(cell), Some(aim)) = (to, aim) {
            self.aims.insert(cell, aim);
        }
        Ok(())
    }

    fn copy(&mut self, from: Operand, to: &'a Term, partner: Option<Quad>) -> Outcome<Quad> {
        Ok(match partner {
            Some(Quad::Trunc { .. }) if from.ty() == Type::Float => {
                Quad::Trunc { a: from, to: self.destination(to, Type::Int)? }
            }
            Some(Quad::Copy { to: ours, .. }) if from.ty().converts_to(ours.ty()) => {
                Quad::Copy { from, to: self.destination(to, ours.ty())? }
            }
            _ => Quad::Copy { from, to: self.destination(to, from.ty())? },
        })
    }

    fn converted(&mut self, value: Operand, ty: Type) -> Operand {
        if value.ty() == ty || !value.ty().converts_to(ty) {
            return value;
        }
        let to = self.new_cell(self.function, ty).into();
        self.emit(Quad::Copy { from: value, to });
        to
    }

    /// An int holds unless it is 0.
    fn condition(&mut self, value: Operand) -> Operand {
        if value.ty() != Type::Int {
            return value;
        }
        let zero = self.linked.program.intern(Value::Int(0)).into();
        let to = self.new_cell(self.function, Type::Bool).into();
        self.emit(Quad::Binary { op: BinaryOp::Ne, a: value, b: zero, to });
        to
    }

    fn write(&mut self, value: Operand, partner: Option<Quad>) -> Quad {
        let program = &mut self.linked.program;
        if let Operand::Cell(addr) = value
            && let Some(Value::String(id)) = program.constant(addr)
            && let Some(Quad::WriteText { line, .. }) = partner
        {
            let text = program.string(id).unwrap_or_default().to_owned();
            return Quad::WriteText { text: program.add_text(text), line };
        }
        match partner {
            Some(Quad::Write { value: ours, format }) if ours.ty() == value.ty() => {
                Quad::Write { value, format }
            }
            _ => Quad::Write { value, format: Format::Line },
        }
    }

    fn parameter(&mut self, row: &Row, value: Operand) -> Outcome<Quad> {
        let (passed, (callee, number)) =
            self.calls.last_mut().zip(row.parameter).ok_or("has no `ERA` before it")?;
        passed.insert(number);
        let callee = self.lists.program.function(callee);
        let cell = *(callee.parameters.get(number))
            .ok_or_else(|| format!("passes more than `{}` takes", shown(&callee.name)))?;
        let value = match (value, cell.ty()) {
            (Operand::Cell(variable), Type::Reference) => Operand::Address(variable),
            (Operand::Through { cell, .. }, Type::Reference) => cell.into(),
            (value, ty) => self.converted(value, ty),
        };
        Ok(Quad::Parameter { value, number: number as u32, cell })
    }

    fn gosub(&mut self, row: &'a Row) -> Outcome {
        let function = callee(row)?;
        let called = self.lists.program.function(function);
        let name = shown(&called.name);
        let passed = self.calls.pop().ok_or("has no `ERA` before it")?.len();
        if passed < called.parameters.len() {
            let wanted = called.parameters.len();
            return Err(format!("calls `{name}` with {passed} of its {wanted} arguments"));
        }
        if let Some((jump, &entry)) = row.jump.as_ref().zip(self.entries.get(&function))
            && jump.row != Some(entry)
        {
            return Err(format!("does not go to the start of `{name}`"));
        }
        self.emit(Quad::Gosub { function });
        if let Some((to, cell)) = row.result.as_ref().zip(called.result) {
            let copy = self.copy(cell.into(), to, None)?;
            self.emit(copy);
        }
        Ok(())
    }
}

fn callee(row: &Row) -> Outcome<FunctionId> {
    row.called().ok_or_else(|| "names no function of the program".to_owned())
}
