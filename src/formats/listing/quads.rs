//! The listing of quads, in the form that `docs/quad-files.md` describes.

use quadrille_vm::view::{QuadRow, Table};
use quadrille_vm::{
    Addr, BinaryOp, Field, FunctionId, Notation, Operand, Partition, Program, Quad, QuadId, Span,
    Value, excerpt,
};
use rustc_hash::FxHashMap;

use super::declarations;
use super::names::Names;

/// The most characters of a source line in a comment.
const LONGEST_SOURCE: usize = 80;

/// The whole program as text: its declarations, and its quads under the source lines that they
/// came from, with names in the fields and addresses in a comment.
pub fn quads(program: &Program) -> String {
    let mut listing = Listing {
        program,
        names: Names::new(program),
        table: Table::new(&[0]),
        function: None,
        declared: vec![false; program.functions().len()],
        source_line: None,
        calls: Vec::new(),
        bases: FxHashMap::default(),
    };
    program.quad_ids().for_each(|id| listing.add(id));
    let mut text = listing.table.render();
    text.insert_str(0, &format!("{}\n", declarations::header(&listing.names).trim_end()));
    text
}

struct Listing<'a> {
    program: &'a Program,
    names: Names<'a>,
    table: Table,
    /// The function of the last quad.
    function: Option<FunctionId>,
    declared: Vec<bool>,
    /// The file and line that the last comment quoted.
    source_line: Option<(u32, u32)>,
    /// The functions whose `ERA` has had no `GOSUB` yet.
    calls: Vec<FunctionId>,
    /// The cells whose last write added a base to something, and the partition of that base.
    bases: FxHashMap<Addr, Partition>,
}

impl Listing<'_> {
    fn add(&mut self, id: QuadId) {
        let (quad, origin) = (self.program.quad(id), self.program.origin(id));
        if self.function != Some(origin.function) {
            self.enter(origin.function, id);
        }
        self.quote(origin.span);
        let fields = self.program.fields(quad);
        let [a, b, r] = fields.map(|field| self.field(origin.function, quad, field));
        let addresses = QuadRow::new(self.program, id).addresses();
        let comment = addresses.map(|[a, b, r]| format!("# {a:>7} {b:>7} {r:>7}"));
        let cells = [&format!("{}:", self.program.quad_number(id)), quad.operator().1, &a, &b, &r];
        self.table.row(cells.into_iter().chain(comment.as_deref()));
        self.note(quad);
    }

    fn enter(&mut self, function: FunctionId, quad: QuadId) {
        let is_new = !std::mem::replace(&mut self.declared[function.index()], true);
        self.table.line("");
        self.table.line(declarations::function(&self.names, function, is_new.then_some(quad)));
        (self.function, self.source_line) = (Some(function), None);
        (self.calls, self.bases) = Default::default();
    }

    fn quote(&mut self, span: Span) {
        let line = self.program.line(span);
        if self.source_line.replace((span.file.0, line)) != Some((span.file.0, line)) {
            let text = self.program.file(span).line(line);
            // Only the start is looked at: a long line may be quoted many times.
            let text = &text[..text.floor_char_boundary(8 * LONGEST_SOURCE)];
            let comment = format!("  # {line} | {}", excerpt(text.trim(), LONGEST_SOURCE));
            self.table.line(comment.trim_end());
        }
    }

    /// Keeps track of what a reader can work out from the quads so far.
    fn note(&mut self, quad: Quad) {
        if let Some(Operand::Cell(to)) = quad.writes() {
            self.bases.remove(&to);
        }
        match quad {
            Quad::Era { function } => self.calls.push(function),
            Quad::Gosub { .. } => drop(self.calls.pop()),
            Quad::Binary {
                op: BinaryOp::Add,
                b: Operand::Base(base),
                to: Operand::Cell(to),
                ..
            } => {
                self.bases.insert(to, base.partition);
            }
            _ => {}
        }
    }

    fn field(&self, function: FunctionId, quad: Quad, field: Field) -> String {
        match (field, quad) {
            (Field::Empty, _) => "_".to_owned(),
            // In quotes it would read back as a text, which takes no cell and may print its quotes.
            (Field::Operand(Operand::Cell(addr)), Quad::Write { .. })
                if matches!(self.program.constant(addr), Some(Value::String(_))) =>
            {
                format!("@{}", self.program.map.number(addr))
            }
            (Field::Operand(operand), _) => self.operand(function, operand),
            (Field::Function(id), _) => self.names.function(self.program.callee(id)).to_owned(),
            (Field::Parameter(number), Quad::Parameter { cell, .. }) => {
                let callee = self.calls.last().map(|&id| self.program.function(id));
                match callee.and_then(|callee| callee.parameters.get(number as usize)) {
                    Some(&usual) if usual == cell => format!("param{number}"),
                    _ => format!("param{number}@{}", self.program.map.number(cell)),
                }
            }
            _ => self.program.show_field(function, field, Notation::Names),
        }
    }

    fn operand(&self, function: FunctionId, operand: Operand) -> String {
        match operand {
            Operand::Cell(addr) => self.names.cell(function, addr),
            Operand::Address(addr) => format!("&{}", self.names.cell(function, addr)),
            Operand::Through { cell, .. } => format!("*{}", self.names.cell(function, cell)),
            Operand::Base(addr) => format!("&{}", self.names.base(function, addr)),
            Operand::Pointer { cell, target } if self.bases.get(&cell) == Some(&target) => {
                format!("({})", self.names.cell(function, cell))
            }
            Operand::Pointer { cell, target } => {
                format!("({} in {target})", self.names.cell(function, cell))
            }
            _ => self.program.show_operand(function, operand, Notation::Names),
        }
    }
}
