//! A step of a translation, in a sentence or two.

use super::{Action, Bracket, CubeRow, Operator, StepView, TableEntry};
use crate::{
    Addr, FunctionId, Notation, Operand, Partition, Quad, QuadId, Role, Segment, Shape, Type,
    Variable, excerpt,
};

impl StepView<'_> {
    /// What it does, and why.
    pub fn says(self) -> String {
        let constants = self.new_entries().iter().filter_map(|entry| match entry {
            TableEntry::Constant(addr) => {
                Some(format!("{} at {}", self.name((*addr).into()), self.address(*addr)))
            }
            _ => None,
        });
        let constants = match list(constants) {
            none if none.is_empty() => none,
            some => format!(" The constant table gets {some}."),
        };
        self.sentence() + &constants
    }

    fn sentence(self) -> String {
        let (emits, fills, top) = (self.emits(), self.filled(), self.top(self));
        let popped = self.before().map(|before| self.top(before)).unwrap_or_default();
        let newest = self.emitted().next_back().unwrap_or_default();
        let (last, next) = (self.number(newest), self.number(self.next_quad()));
        match self.action() {
            Action::Start => format!(
                "Emit {emits}, which must skip the functions. Its target is not known yet, so push {last} on the jump stack."
            ),
            Action::Main => format!("The main program starts here: pop and fill {fills}."),
            Action::End => format!("The text ends, and every stack is empty: emit {emits}."),
            Action::Declare | Action::Function | Action::EndFunction => self.declaration(),
            Action::Extern => format!(
                "{} is only declared, so its stand-in is emitted whole, up to quad {last}.",
                self.function_name(self.function())
            ),
            Action::Operand if self.token() == "-" => {
                format!("A minus sign is a subtraction from zero, so push {top} first.")
            }
            Action::Operand => format!(
                "Push {top}, with its type, {}.",
                self.operands().next().map_or("", |it| self.type_name(it.ty()))
            ),
            Action::Operator => self.operator(),
            Action::Reduce => self.cube().map(|row| self.reduction(row)).unwrap_or_default(),
            Action::Open(bracket) => format!(
                "Push a false bottom: no operator under it is reduced until {} ended.",
                inside(bracket)
            ),
            Action::Close(bracket) => {
                format!("Now {} ended: pop the false bottom.", inside(bracket))
            }
            Action::Save => format!(
                "A call comes next, and may change {popped}: emit {emits}, and keep {top} in its place."
            ),
            Action::Branch => format!(
                "Pop the condition {popped}, and emit {emits}. Its target is not known yet, so push {last} on the jump stack."
            ),
            Action::Invert => {
                "In a condition, ! needs no quad: it swaps GotoF and GotoT in what follows."
                    .to_owned()
            }
            Action::ShortCircuit if emits.is_empty() => format!(
                "In a condition, {} needs no quad: when its left side decides, an open jump skips its right side.",
                self.token()
            ),
            Action::ShortCircuit => format!(
                "{popped} may decide the result by itself: emit {emits}, and push {last} on the jump stack."
            ),
            Action::EndShortCircuit => format!(
                "If the left side did not decide, {popped} is the result: pop it and the operator, and emit {emits}. Both ways meet here, so pop and fill {fills}."
            ),
            Action::Else => format!(
                "The branch that ends here must skip the rest: emit {emits}, and push {last}. What follows is for a false condition, so pop and fill {fills}."
            ),
            Action::Fill => format!(
                "The next quad is {next}, which is the target that was missing: pop and fill {fills}."
            ),
            Action::Loop => {
                format!("The loop will come back to the next quad: push {next} on the jump stack.")
            }
            Action::Counter => match (popped.is_empty(), top.is_empty()) {
                (false, true) => format!("Pop {popped}, the counter's first value: emit {emits}."),
                (false, false) => format!(
                    "Pop the limit {popped}, and test the counter against it: emit {emits}, and push {top}."
                ),
                (true, _) => {
                    format!("The body has ended, so the counter goes up by one: emit {emits}.")
                }
            },
            Action::EndLoop if fills.is_empty() => {
                format!(
                    "Pop the condition {popped} and the start of the loop, and emit {emits}. Its target is known, so there is nothing to fill."
                )
            }
            Action::EndLoop => format!(
                "Pop the start of the loop, and emit {emits} to go back there. The way out is the next quad, so pop and fill {fills}."
            ),
            Action::Era if self.emitted().len() > 1 => {
                format!("The call needs a frame, and the method needs its object: emit {emits}.")
            }
            Action::Era => format!("The call needs a frame: emit {emits}."),
            Action::Parameter if self.emitted().len() > 1 => format!(
                "Pop {popped}. The signature says that {}, so convert it: emit {emits}.",
                self.parameter(newest)
            ),
            Action::Parameter => format!(
                "Pop {popped}. The signature says that {}, which fits: emit {emits}.",
                self.parameter(newest)
            ),
            Action::Gosub => format!("Every argument is in place: emit {emits}."),
            Action::Result => {
                format!("Another call would overwrite the result: emit {emits}, and push {top}.")
            }
            Action::Verify if self.emitted().len() > 1 => format!(
                "Pop the row and the column. Skip whole rows, check the column, and add it: emit {emits}. Push {top}."
            ),
            Action::Verify => format!("An index must be within its dimension: emit {emits}."),
            Action::Element => format!(
                "Pop {popped}, and add the array's base: emit {emits}. Push {top}, the cell at that address."
            ),
            Action::Statement if popped.is_empty() => format!("Emit {emits}."),
            Action::Statement => format!("Pop {popped}, and emit {emits}."),
            Action::Discard => format!("No statement uses {popped}: pop it."),
        }
    }

    fn operator(self) -> String {
        let mut operators = self.operators();
        let pushed = operators.next().map_or("", Operator::symbol);
        if self.token().starts_with(|c: char| c.is_alphanumeric() || c == '(') {
            return format!("Push {pushed}, which the language implies here.");
        }
        match operators.next() {
            Some(Operator::Assign) => {
                format!("Push {pushed}. The = under it waits, and is reduced last.")
            }
            Some(under @ Operator::Binary(_)) => format!(
                "Push {pushed}. It binds tighter than the {} under it, which waits.",
                under.symbol()
            ),
            _ => format!("Push {pushed}. It waits for its right operand."),
        }
    }

    fn reduction(self, row: CubeRow) -> String {
        let count = 1 + usize::from(row.left.is_some());
        let mut operands: Vec<_> = self
            .before()
            .into_iter()
            .flat_map(StepView::operands)
            .take(count)
            .map(|it| self.name(it))
            .collect();
        operands.reverse();
        let (operator, operands, emits) =
            (row.operator.symbol(), operands.join(" and "), self.emits());
        if row.operator == Operator::Assign {
            return format!(
                "Only = is left, so reduce it: pop it with {operands}. The cube allows {}, so emit {emits}.",
                self.question(row)
            );
        }
        format!(
            "Nothing tighter follows, so reduce {operator}: pop it with {operands}. The cube says that {} is {}, so emit {emits}, and push {}.",
            self.question(row),
            self.type_name(row.result),
            self.top(self)
        )
    }

    /// `int + float`, or `! bool`.
    pub fn question(self, row: CubeRow) -> String {
        let left = row.left.map(|ty| format!("{} ", self.type_name(ty))).unwrap_or_default();
        format!("{left}{} {}", row.operator.symbol(), self.type_name(row.right))
    }

    fn declaration(self) -> String {
        let program = self.program();
        match self.new_entries().first() {
            Some(&TableEntry::Variable(owner, index)) => {
                let variable = &program.variables(owner)[index];
                let table = if owner == FunctionId::TOP {
                    "the global table".to_owned()
                } else {
                    format!("the table of {}", self.function_name(owner))
                };
                if let Some((first, _)) = variable.shape.extent()
                    && first.segment() == Segment::Attribute
                {
                    return format!(
                        "The attribute {} enters {table}, at {}. That counts from the cells of whichever object the method is called on.",
                        excerpt(&variable.name, 60),
                        self.address(first)
                    );
                }
                let role = match variable.role {
                    Role::Parameter => "The parameter ",
                    Role::Result => "The cell for the result of ",
                    _ => "",
                };
                format!(
                    "{role}{} enters {table}, and takes {}.",
                    excerpt(&variable.name, 60),
                    self.cells(variable)
                )
            }
            Some(&TableEntry::Function(id)) if program.function(id).entry != self.next_quad() => {
                format!(
                    "{} is called before its text is reached, so it gets its row of the directory now.",
                    self.function_name(id)
                )
            }
            Some(&TableEntry::Function(id)) => format!(
                "{} gets a row of the directory. Its first quad will be {}.",
                self.function_name(id),
                program.quad_number(program.function(id).entry)
            ),
            Some(&TableEntry::Counts(id)) => format!(
                "Emit {}. The row of {} gets the size of its frame: {}.",
                self.emits(),
                self.function_name(id),
                self.counts(id)
            ),
            _ => String::new(),
        }
    }

    /// `the next global int address, 3`, or `6 global int addresses, 4..9`.
    fn cells(self, variable: &Variable) -> String {
        let cells = list(variable.extents().map(|(first, count)| match (&variable.shape, count) {
            (Shape::Object { .. }, 1) => self.address(first).to_string(),
            (_, 1) => format!("the next {} address, {}", first.partition, self.address(first)),
            _ => format!(
                "{count} {} addresses, {}..{}",
                first.partition,
                self.address(first),
                self.address(first.plus(count - 1))
            ),
        }));
        if cells.is_empty() { "no cells".to_owned() } else { cells }
    }

    /// The cells of a frame of `function`: `1 int, 3 temp int`.
    pub fn counts(self, function: FunctionId) -> String {
        let cells = &self.program().function(function).cells;
        let used = Partition::of(Segment::Local).filter(|&partition| cells[partition] > 0);
        let counts: Vec<_> =
            used.map(|partition| format!("{} {}", cells[partition], partition.label())).collect();
        if counts.is_empty() { "no cells".to_owned() } else { counts.join(", ") }
    }

    /// What the signature asks of the argument that `quad` passes.
    fn parameter(self, quad: QuadId) -> String {
        match self.program().quad(quad) {
            Quad::Parameter { number, cell, .. } => {
                let ty = if cell.ty() == Type::Reference {
                    "a reference"
                } else {
                    self.type_name(cell.ty())
                };
                format!("parameter {number} is {ty}")
            }
            _ => String::new(),
        }
    }

    fn emits(self) -> String {
        let numbered =
            |quad| format!("{}: {}", self.number(quad), self.code(quad, Notation::Names));
        list(self.emitted().map(numbered))
    }

    fn filled(self) -> String {
        let target =
            self.fills().next().map(|(_, target)| format!(" with {}", self.number(target)));
        let jumps = self.fills().map(|(quad, _)| format!("quad {}", self.number(quad)));
        list(jumps) + &target.unwrap_or_default()
    }

    /// The top of the operand stack after `step`.
    fn top(self, step: StepView<'_>) -> String {
        step.operands().next().map(|operand| self.name(operand)).unwrap_or_default()
    }

    fn name(self, operand: Operand) -> String {
        excerpt(&self.operand(operand, Notation::Names), 60)
    }

    fn function_name(self, id: FunctionId) -> String {
        excerpt(&self.program().function(id).name, 60)
    }

    fn address(self, addr: Addr) -> u32 {
        self.program().map.number(addr)
    }
}

fn inside(bracket: Bracket) -> &'static str {
    match bracket {
        Bracket::Parenthesis => "the parenthesis has",
        Bracket::Index => "the indices have",
        Bracket::Arguments => "the arguments have",
    }
}

/// `a`, `a and b`, or `a, b, c, d, e and 20 more`.
fn list(mut items: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<_> = items.by_ref().take(5).collect();
    if let more @ 1.. = items.count() {
        shown.push(format!("{more} more"));
    }
    match shown.split_last() {
        Some((last, before @ [_, ..])) => format!("{} and {last}", before.join(", ")),
        _ => shown.concat(),
    }
}
