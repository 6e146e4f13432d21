//! Mamarracho in memory: what the reader and the Flecha generator build.
//!
//! Invariant: registers and labels are the same if their names are. That also links a chunk to the
//! global registers and the routines of the chunks before it.

use std::ops::Range;
use std::sync::Arc;

use quadrille_vm::{Addr, Role, Span, Tags};
use rustc_hash::FxHashMap;

use super::{Instruction, Label, Register};

/// A whole program, or one more chunk of one. It runs from its first item until past its last.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The labels and instructions, in order.
    pub items: Vec<Item>,
    /// What the source says of the routines. One that is not listed goes by its label.
    pub routines: Vec<Routine>,
    /// What the source calls the global registers, and the local ones of the main program.
    pub names: Vec<Name>,
    /// The whole tag table, if the values follow the handout's layout.
    pub tags: Option<Tags>,
    /// The most fields that any pattern has. The text of `Grow` need not tell longer structures apart.
    pub widest_pattern: u32,
    /// The register that holds the value of a REPL entry or a debugger's expression at its end.
    pub value: Option<Register>,
    /// Where the source ends.
    pub end: Span,
    /// The name of each register.
    pub registers: Interner,
    /// The name of each label.
    pub labels: Interner,
    /// The registers of a debugger's expression that stand for cells of the running program.
    pub existing: Vec<(Register, Addr)>,
    starts_statement: bool,
    comment: Option<String>,
}

/// An instruction or a label, and where it came from.
#[derive(Clone, Debug)]
pub struct Item {
    /// What it does.
    pub instruction: Instruction,
    /// The source that it stands for.
    pub span: Span,
    /// Whether `step` stops at it.
    pub starts_statement: bool,
    /// What the text says of it.
    pub comment: Option<String>,
}

/// The code of a lambda.
#[derive(Clone, Debug)]
pub struct Routine {
    /// Where it starts.
    pub label: Label,
    /// What the source calls it. Other routines may have the same name.
    pub name: String,
    /// Where it is in the source.
    pub span: Span,
    /// The names of its closure's slots, from 2 on.
    pub captures: Vec<String>,
    /// What the source calls its local registers. Backtraces show those that are parameters.
    pub names: Vec<Name>,
    /// The global register in which it leaves its result.
    pub result: Register,
}

/// The variable of the source that a register holds. A register has at most one in each routine.
#[derive(Clone, Debug)]
pub struct Name {
    /// The register.
    pub register: Register,
    /// As the source spells it.
    pub name: String,
    /// Whether it is a parameter.
    pub role: Role,
    /// Where it is declared.
    pub span: Span,
    /// The text in which the name can be used; none if that is all of its routine or program.
    pub scope: Option<Span>,
    /// The items before which it is bound. The end may be past the last item.
    pub lifetime: Range<usize>,
    /// Whether optimised code never fills the register, because nothing reads the variable.
    pub is_dropped: bool,
}

impl Code {
    /// The register of this name, which starts with `$` or `@`. A global gets its cell even if no
    /// instruction uses it, so that a debugger's expression can.
    pub fn register(&mut self, name: &str) -> Register {
        Register(self.registers.intern(name))
    }

    /// A new register, whose name is `stem` (with its `$` or `@`) or starts with it.
    pub fn fresh_register(&mut self, stem: &str) -> Register {
        Register(self.registers.fresh(stem))
    }

    /// For a debugger's expression: a register that is `cell`, a global or one of the viewpoint's.
    pub fn existing_register(&mut self, cell: Addr) -> Register {
        let register = self.fresh_register("$SEEN");
        self.existing.push((register, cell));
        register
    }

    /// The label of this name. If this chunk does not declare it, it is an earlier one's routine.
    pub fn label(&mut self, name: &str) -> Label {
        Label(self.labels.intern(name))
    }

    /// A new label, whose name is `stem` or starts with it.
    pub fn fresh_label(&mut self, stem: &str) -> Label {
        Label(self.labels.fresh(stem))
    }

    /// A register's name, with its `$` or `@`.
    pub fn register_name(&self, register: Register) -> &str {
        &self.registers.names[register.0]
    }

    /// A label's name.
    pub fn label_name(&self, label: Label) -> &str {
        &self.labels.names[label.0]
    }

    /// Makes the next instruction a place where `step` stops.
    pub fn start_statement(&mut self) {
        self.starts_statement = true;
    }

    /// Gives the next item a comment.
    pub fn comment(&mut self, text: impl Into<String>) {
        self.comment = Some(text.into());
    }

    /// Adds an item. A label leaves the start of a statement to the instruction after it.
    pub fn push(&mut self, instruction: Instruction, span: Span) {
        let starts_statement = !matches!(instruction, Instruction::Label(_))
            && std::mem::take(&mut self.starts_statement);
        self.items.push(Item { instruction, span, starts_statement, comment: self.comment.take() });
    }
}

/// Names, each with a number.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    pub names: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, usize>,
    /// The last suffix that each stem was given.
    suffixes: FxHashMap<String, u32>,
}

impl Interner {
    fn intern(&mut self, name: &str) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            self.numbers.insert(name.clone(), self.names.len());
            self.names.push(name);
            self.names.len() - 1
        })
    }

    fn fresh(&mut self, stem: &str) -> usize {
        let mut name = stem.to_owned();
        while self.numbers.contains_key(name.as_str()) {
            let suffix = self.suffixes.entry(stem.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        self.intern(&name)
    }
}
