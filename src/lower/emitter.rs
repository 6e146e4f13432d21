//! Hands out cells, constants and labels, and appends quads.
//!
//! Labels are for object code, whose jumps do not nest. The generator backpatches: see `actions`.

use quadrille_vm::{
    Addr, Counts, FunctionId, Kind, MapFull, Operand, Origin, Partition, Program, Quad, QuadId,
    Segment, Span, TextId, Type, Value,
};

use crate::text::Diagnostic;

/// A place in the quads that may not have been reached yet.
#[derive(Clone, Copy)]
pub struct Label(usize);

pub struct Emitter<'a> {
    pub program: &'a mut Program,
    /// The function whose quads and cells are being made.
    pub function: FunctionId,
    /// A global temporary is dead when its unit ends, so each unit numbers them from 0.
    global_temporaries: Counts,
    starts_statement: bool,
    labels: Vec<Option<QuadId>>,
    jumps: Vec<(QuadId, Label)>,
    /// The first time that each partition was found full.
    overflows: Vec<(MapFull, Span)>,
}

impl<'a> Emitter<'a> {
    pub fn new(program: &'a mut Program) -> Emitter<'a> {
        Emitter {
            program,
            function: FunctionId::TOP,
            global_temporaries: Counts::default(),
            starts_statement: false,
            labels: Vec::new(),
            jumps: Vec::new(),
            overflows: Vec::new(),
        }
    }

    /// Makes the next quad a place where `step` stops.
    pub fn start_statement(&mut self) {
        self.starts_statement = true;
    }

    pub fn emit(&mut self, quad: Quad, span: Span) -> QuadId {
        let starts_statement = std::mem::take(&mut self.starts_statement);
        self.program.push(quad, Origin::new(span, self.function, starts_statement))
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    /// Makes `label` stand for the next quad.
    pub fn bind(&mut self, label: Label) {
        let before = self.labels[label.0].replace(self.program.next_quad());
        assert_eq!(before, None, "a label is bound once");
    }

    pub fn goto(&mut self, label: Label, span: Span) {
        let jump = self.emit(Quad::Goto { target: QuadId(0) }, span);
        self.jumps.push((jump, label));
    }

    /// `GotoT` or `GotoF`
    pub fn goto_if(&mut self, condition: Operand, when: bool, label: Label, span: Span) {
        let jump = self.emit(Quad::Branch { when, condition, target: QuadId(0) }, span);
        self.jumps.push((jump, label));
    }

    /// The address of `value` among the constants.
    pub fn constant(&mut self, value: Value, span: Span) -> Operand {
        let addr = self.program.intern(value);
        self.fits(addr.partition, addr.index + 1, span);
        addr.into()
    }

    /// The address of the string `text` among the constants.
    pub fn string(&mut self, text: &str, span: Span) -> Operand {
        let addr = self.program.intern_string(text);
        self.fits(addr.partition, addr.index + 1, span);
        addr.into()
    }

    /// A text to print. It takes a cell only if the map has a place for it.
    pub fn printed_text(&mut self, text: &str, span: Span) -> TextId {
        let id = self.program.add_text(text);
        if let Some(addr) = self.program.intern_text(id) {
            self.fits(addr.partition, addr.index + 1, span);
        }
        id
    }

    /// A new temporary, for the address of an element.
    pub fn pointer(&mut self, span: Span) -> Addr {
        let partition = self.program.map.pointers(self.function.segment());
        self.take_from(self.function, partition, 1, span)
    }

    /// A new temporary.
    pub fn temporary(&mut self, ty: Type, span: Span) -> Operand {
        self.take(self.function, Kind::Temporary, ty, 1, span).into()
    }

    /// The first of `cells` new cells: locals of `owner`, or globals if that is the main program.
    pub fn take(
        &mut self,
        owner: FunctionId,
        kind: Kind,
        ty: Type,
        cells: u32,
        span: Span,
    ) -> Addr {
        self.take_from(owner, self.program.map.partition(owner.segment(), kind, ty), cells, span)
    }

    fn take_from(
        &mut self,
        owner: FunctionId,
        partition: Partition,
        cells: u32,
        span: Span,
    ) -> Addr {
        let segment = owner.segment();
        let first = match (segment, partition.kind()) {
            (Segment::Global, Kind::Temporary) => {
                self.global_temporaries.take(partition, cells).index
            }
            _ => self.program.cell_count(owner, partition),
        };
        let count = first.saturating_add(cells);
        if self.fits(partition, count, span) {
            match segment {
                Segment::Global => self.program.cover_globals(partition, count),
                _ => self.program.function_mut(owner).cells.cover(partition, count),
            }
        }
        partition.at(first)
    }

    /// Whether the map has, or can get, `cells` cells in `partition`. If not, the unit will fail.
    pub fn fits(&mut self, partition: Partition, cells: u32, span: Span) -> bool {
        let Err(full) = self.program.map.make_room(partition, cells) else { return true };
        if self.overflows.iter().all(|(earlier, _)| *earlier != full) {
            self.overflows.push((full, span));
        }
        false
    }

    /// Fills in every jump's target.
    pub fn finish(mut self) -> Result<(), Vec<Diagnostic>> {
        for (jump, label) in self.jumps {
            let target = self.program.quad_mut(jump).target_mut().expect("only jumps have labels");
            *target = self.labels[label.0].expect("every label is bound");
        }
        let help = if self.program.map.is_strict() {
            "this map is strict, as a named map and that of a .cmm file are; the default map widens to fit"
        } else {
            "that is the limit of any partition, and more than the default memory limit holds"
        };
        self.overflows.sort_by_key(|&(_, span)| span);
        let report = |&(full, span): &(MapFull, Span)| {
            Diagnostic::error(span, full.to_string()).label("no room for this").help(help)
        };
        if self.overflows.is_empty() {
            Ok(())
        } else {
            Err(self.overflows.iter().map(report).collect())
        }
    }
}
