//! A call as an executable lays it out. A back end says what lies where, and this adds the values.
//!
//! Invariant: a row gives a value only if the executable, stopped before the same quad, has that
//! value in that place. Otherwise it says why not, in angle brackets.

use super::{CellView, FrameView, Scene};
use crate::{Addr, Cell, FrameId, Kind, Partition, Program, QuadId, Segment, Shape, Type, excerpt};

/// Knows how the executable lays out its calls.
pub trait BackEnd {
    /// The slots of a call at `point`, from high addresses to low, and then its registers. There
    /// are at most a few hundred. The error says in one line why there are none.
    fn slots(&self, program: &Program, point: CallPoint) -> Result<Vec<NativeSlot>, String>;
}

/// Where a call stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CallPoint {
    /// Its next quad, or the call that it waits on.
    pub quad: QuadId,
    /// How many quads have run since it was entered; none while it waits.
    pub steps: Option<u64>,
}

/// A place in a frame, or a register.
#[derive(Clone, Debug)]
pub struct NativeSlot {
    /// As the assembly spells it.
    pub place: String,
    /// The whole register, if it is one.
    pub register: Option<String>,
    /// What it is for.
    pub content: SlotContent,
    /// The call that the content belongs to: 0 is the frame's own, and 1 the oldest that it has
    /// opened with `ERA`.
    pub call: u32,
    /// Why the content's value is not there now, if it is not.
    pub missing: Option<String>,
}

/// What a [`NativeSlot`] is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SlotContent {
    /// Where the caller goes on.
    ReturnAddress,
    /// The caller's frame pointer, from the register of this name.
    FramePointer(String),
    /// What the register of this name held when the call began.
    SavedRegister(String),
    /// This cell, or the array that starts with it.
    Cell(Addr),
    /// The argument that was passed for this cell.
    Argument(Addr),
    /// The address of the receiver's cells of this type.
    Receiver(Type),
    /// How many cells of this type there are from the receiver's on.
    CellCount(Type),
    /// Something of the back end's own: its name and its value.
    Other(String, String),
}

/// A row of `info frame`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SlotRow {
    /// A slot, an array's first and last slots, a register, or `no slot`.
    pub place: String,
    /// What it is for.
    pub name: String,
    /// What it holds; or in angle brackets, why no value is shown.
    pub value: String,
    /// The cell whose value it holds now; of an array, the first.
    pub cell: Option<Cell>,
}

/// The calls in progress, as one back end lays them out.
pub(crate) struct NativeStack<'a> {
    pub scene: Scene<'a>,
    pub back_end: &'a dyn BackEnd,
}

impl NativeStack<'_> {
    /// The rows of the call at `depth`.
    pub fn rows(&self, depth: usize) -> Result<Vec<SlotRow>, String> {
        if self.scene.machine.has_ended() {
            return Err("the run has ended, so there is no frame".to_owned());
        }
        let row = |slot: &NativeSlot| {
            let row = self.row(depth, slot);
            match slot.register.as_ref().and_then(|register| self.saved_by(depth, register)) {
                Some(whereabouts) => SlotRow { value: whereabouts, cell: None, ..row },
                None => row,
            }
        };
        Ok(self.slots(depth)?.iter().map(row).collect())
    }

    fn slots(&self, depth: usize) -> Result<Vec<NativeSlot>, String> {
        let machine = self.scene.machine;
        let steps = machine.steps().saturating_sub(machine.entered_at(depth) + 1);
        let steps = (depth == machine.depth()).then_some(steps);
        self.back_end.slots(machine.program(), CallPoint { quad: machine.pc_at(depth), steps })
    }

    /// The call at `depth`, as `backtrace` numbers it.
    fn number(&self, depth: usize) -> String {
        format!("#{}", self.scene.machine.depth() - depth)
    }

    fn describe(&self, depth: usize) -> String {
        format!("{} {}", self.number(depth), excerpt(&self.scene.call(depth).function().name, 60))
    }

    fn row(&self, depth: usize, slot: &NativeSlot) -> SlotRow {
        let (machine, program) = (self.scene.machine, self.scene.program());
        let frame = self.scene.frame(FrameId(machine.context(depth).0 + slot.call));
        let (mut name, mut value, mut cell) = match &slot.content {
            SlotContent::ReturnAddress => {
                let call = machine.pc_at(depth - 1);
                let (caller, line) =
                    (self.describe(depth - 1), program.line(program.origin(call).span));
                let call = program.quad_number(call);
                let value = format!("→ {caller}, after quad {call}, line {line}");
                ("return address".to_owned(), value, None)
            }
            SlotContent::FramePointer(register) => {
                (format!("saved {register}"), format!("→ frame {}", self.describe(depth - 1)), None)
            }
            SlotContent::SavedRegister(register) => {
                let (value, cell) = self.saved_value(depth, register);
                (format!("saved {register}"), value, cell)
            }
            SlotContent::Cell(addr) => cells(frame, *addr),
            SlotContent::Argument(addr) => {
                let (name, value, cell) = cells(frame, *addr);
                (format!("argument {name}"), value, cell)
            }
            SlotContent::Receiver(ty) => {
                let first = receiver(frame, *ty).map(|first| machine.describe_cell(first.cell));
                let value = format!("→ {}", first.as_deref().unwrap_or("nothing"));
                (format!("receiver's {ty}s"), value, None)
            }
            SlotContent::CellCount(ty) => {
                let count = receiver(frame, *ty).map_or(0, |CellView { cell, .. }| {
                    let home = self.scene.frame(cell.frame);
                    home.partition(cell.addr.partition).count() - cell.addr.index
                });
                (format!("{ty}s in reach"), count.to_string(), None)
            }
            SlotContent::Other(name, value) => (name.clone(), value.clone(), None),
        };
        if slot.call > 0 {
            name += &format!(" for {}", excerpt(&frame.function().name, 60));
        }
        // That a variable has no value at all says more than where its value is not.
        let is_absent = cell.is_none() && matches!(slot.content, SlotContent::Cell(_));
        if let Some(reason) = slot.missing.as_ref().filter(|_| !is_absent) {
            (value, cell) = (format!("<{reason}>"), None);
        }
        SlotRow { place: slot.place.clone(), name, value, cell }
    }

    /// The first of the calls at `depths` that saves `register`, and the slot that it uses. A call
    /// whose layout is not known may do so, and has no slot to give.
    fn saver(
        &self,
        depths: impl Iterator<Item = usize>,
        register: &str,
    ) -> Option<(usize, Option<String>)> {
        let saved = SlotContent::SavedRegister(register.to_owned());
        let mut is_asked = vec![false; self.scene.program().functions().len()];
        for depth in depths {
            if std::mem::replace(&mut is_asked[self.scene.call(depth).function_id().index()], true)
            {
                continue;
            }
            let Ok(slots) = self.slots(depth) else { return Some((depth, None)) };
            if let Some(slot) = slots.into_iter().find(|slot| slot.content == saved) {
                return Some((depth, Some(slot.place)));
            }
        }
        None
    }

    /// Where a later call has put what the call at `depth` left in `register`, if one has.
    fn saved_by(&self, depth: usize, register: &str) -> Option<String> {
        let (saver, place) = self.saver(depth + 1..=self.scene.machine.depth(), register)?;
        Some(match place {
            Some(place) => format!("<saved at {place} of {}>", self.number(saver)),
            None => format!("<left to {} to preserve>", self.describe(saver)),
        })
    }

    /// What `register` held when the call at `depth` began: a value of the nearest caller to use it.
    fn saved_value(&self, depth: usize, register: &str) -> (String, Option<Cell>) {
        let user = self.saver((1..depth).rev(), register).map_or(0, |(user, _)| user);
        let slots = self.slots(user).unwrap_or_default();
        match slots.iter().find(|slot| slot.register.as_deref() == Some(register)) {
            Some(slot) => {
                let row = self.row(user, slot);
                (format!("{} ({} of {})", row.value, row.name, self.number(user)), row.cell)
            }
            None => ("<no caller's live value>".to_owned(), None),
        }
    }
}

/// The name and the value of the cell at `addr`, or of the array that starts there; and the cell,
/// if it has a value.
fn cells(frame: FrameView, addr: Addr) -> (String, String, Option<Cell>) {
    let (program, function) = (frame.scene.program(), frame.function_id());
    let view = frame.cell(addr);
    let array = program
        .owner(function, addr)
        .filter(|owner| matches!(owner.part.shape, Shape::Array { .. }));
    let (name, value) = match array {
        Some(array) => (array.stem(), frame.variable(array.part).text()),
        None => (program.name_of(function, addr), view.map(CellView::text).unwrap_or_default()),
    };
    (excerpt(&name, 60), value, view.filter(|view| view.value().is_ok()).map(|view| view.cell))
}

/// The first of the receiver's cells of this type.
fn receiver(frame: FrameView<'_>, ty: Type) -> Option<CellView<'_>> {
    frame.cell(Partition::new(Segment::Attribute, Kind::Variable, ty).at(0))
}
