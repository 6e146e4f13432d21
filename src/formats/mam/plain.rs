//! Spells the generator's extensions in the course's own instructions.

use quadrille_vm::BinaryOp::{Add, Div, Eq, Ge, Gt, Le, Lt, Ne};
use quadrille_vm::Span;

use crate::codegen::mamarracho::Instruction::{self, *};
use crate::codegen::mamarracho::{self, Code, Item, Operand, Register};

/// The tags of integers and characters are below this one.
const CLOSURE_TAG: i64 = 3;

/// `code` in plain instructions, and for each of those the item of `code` that it stands for.
pub fn plain(code: &Code) -> (Code, Vec<Option<usize>>) {
    let mut out = code.clone();
    let items = std::mem::take(&mut out.items);
    let scratch = ["$t", "$u"].map(|stem| out.fresh_register(stem));
    let mut expander = Expander { out, scratch, span: code.end, grow_routine: None };
    let mut origins = Vec::new();
    if items.iter().any(|item| matches!(item.instruction, Grow { .. })) {
        expander.add_grow_routine();
        origins.resize(expander.out.items.len(), None);
    }
    for (index, item) in items.into_iter().enumerate() {
        let first = origins.len();
        expander.span = item.span;
        expander.expand(item.instruction);
        origins.resize(expander.out.items.len(), Some(index));
        let Item { starts_statement, comment, .. } = &mut expander.out.items[first];
        *starts_statement = item.starts_statement;
        *comment = item.comment.or(comment.take());
    }
    (expander.out, origins)
}

struct Expander {
    out: Code,
    /// Neither holds a value from one item to the next.
    scratch: [Register; 2],
    span: Span,
    grow_routine: Option<GrowRoutine>,
}

/// The routine that adds `field` to the structure in `cell`, and leaves the new one there.
#[derive(Clone, Copy)]
struct GrowRoutine {
    label: mamarracho::Label,
    cell: Register,
    field: Register,
}

impl Expander {
    fn expand(&mut self, instruction: Instruction) {
        let [scratch, tag] = self.scratch;
        match instruction {
            Move { .. } | Call { callee: Operand::Label(_), tail: false } => self.push(instruction),
            Call { callee, tail: true } => {
                self.expand(Call { callee, tail: false });
                self.push(Return);
            }
            JumpIf { op: op @ (Ne | Gt | Le | Ge), a, b, target } => {
                let (a, b) = (self.register(a, 0), self.register(b, 1));
                let tests: &[_] = match op {
                    Ne => &[(Lt, a, b), (Lt, b, a)],
                    Le => &[(Lt, a, b), (Eq, a, b)],
                    Ge => &[(Lt, b, a), (Eq, a, b)],
                    _ => &[(Lt, b, a)],
                };
                for &(op, a, b) in tests {
                    self.push(JumpIf { op, a, b, target });
                }
            }
            Fail { message, value } => {
                let value = value.map_or("", |register| self.out.register_name(register));
                let reason = message.replace("{}", value);
                self.push(Move { to: scratch, from: 0.into() });
                self.fault(&reason);
                // Never reached. It shows that the routine does not run on into the next.
                self.push(Return);
            }
            Tag { to, value } => self.push(Load { to, cell: value, slot: 0 }),
            Unbox { to, value } => {
                let target = self.out.fresh_label("numeric");
                self.push(Load { to: tag, cell: value, slot: 0 });
                self.push(Move { to: scratch, from: CLOSURE_TAG.into() });
                self.push(JumpIf { op: Lt, a: tag.into(), b: scratch.into(), target });
                self.fault("this needs an integer or a character");
                self.push(Label(target));
                self.push(Load { to, cell: value, slot: 1 });
            }
            Grow { to, cell, value } => {
                let grow_routine =
                    self.grow_routine.expect("code that grows a structure has the routine");
                self.push(Move { to: grow_routine.cell, from: cell.into() });
                self.push(Move { to: grow_routine.field, from: value });
                self.push(Call { callee: grow_routine.label.into(), tail: false });
                self.push(Move { to, from: grow_routine.cell.into() });
            }
            mut instruction => {
                for (place, operand) in instruction.operands_mut().enumerate() {
                    *operand = self.register(*operand, place);
                }
                self.push(instruction);
            }
        }
    }

    /// `operand` in a register: the scratch one of that `place`, unless it is in one already.
    fn register(&mut self, operand: Operand, place: usize) -> Operand {
        if let Operand::Register(_) = operand {
            return operand;
        }
        self.push(Move { to: self.scratch[place], from: operand });
        self.scratch[place].into()
    }

    /// The machine has no way to halt but an error, such as a `load` through an integer.
    fn fault(&mut self, reason: &str) {
        self.out.comment(format!("fails: {reason}"));
        self.push(Load { to: self.scratch[0], cell: self.scratch[0], slot: 0 });
    }

    /// Code cannot ask a cell for its size, so the routine works that out from the tag. Each size
    /// has its own `alloc`, and then joins one chain of copies.
    fn add_grow_routine(&mut self) {
        let widest = u64::from(self.out.widest_pattern);
        let stride = self.out.tags.as_ref().map_or(1, |tags| i64::from(tags.stride)).into();
        let [cell, field, tag, fields, new, slot] =
            ["@structure", "@field", "$old_tag", "$fields", "$new", "$slot"]
                .map(|stem| self.out.fresh_register(stem));
        let [label, after] =
            ["add_field", "after_add_field"].map(|stem| self.out.fresh_label(stem));
        let mut labels = |stem, n| self.out.fresh_label(&format!("{stem}{n}"));
        let sizes: Vec<_> =
            (0..=widest).map(|n| (n, labels("has", n), labels("copy", n))).collect();

        self.push(Jump(after));
        self.out.comment("gives a structure one more field");
        self.push(Label(label));
        self.push(Load { to: tag, cell, slot: 0 });
        self.expand(Arithmetic { op: Div, to: fields, a: tag.into(), b: stride });
        self.expand(Arithmetic { op: Add, to: tag, a: tag.into(), b: stride });
        for &(n, target, _) in &sizes {
            self.expand(JumpIf { op: Eq, a: fields.into(), b: (n as i64).into(), target });
        }
        self.out.comment("it is too long for any pattern already");
        self.push(Return);
        for &(n, start, copy) in &sizes {
            self.push(Label(start));
            self.push(Alloc { to: new, slots: n + 2 });
            self.push(Store { cell: new, slot: n + 1, value: field.into() });
            self.push(Jump(copy));
        }
        for &(n, _, copy) in sizes.iter().rev() {
            self.push(Label(copy));
            if n > 0 {
                self.push(Load { to: slot, cell, slot: n });
                self.push(Store { cell: new, slot: n, value: slot.into() });
            }
        }
        self.push(Store { cell: new, slot: 0, value: tag.into() });
        self.push(Move { to: cell, from: new.into() });
        self.push(Return);
        self.push(Label(after));
        self.grow_routine = Some(GrowRoutine { label, cell, field });
    }

    fn push(&mut self, instruction: Instruction) {
        self.out.push(instruction, self.span);
    }
}
