//! Names and strings, made safe for the assembler.
//!
//! A program's symbols are local to its file, and that file names nothing outside but the run-time
//! and the program's externs. So a function can keep its own name, even `exit` or `main`, which is
//! what lets gdb find it.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use quadrille_vm::{Addr, Function, FunctionId, Partition, Program, Role, Segment, Shape};

/// Prefixes that belong to the run-time and to the linker.
const RESERVED: [&str; 2] = ["quadrille_", "_GLOBAL_OFFSET_TABLE_"];

/// No extern can be one of these: `main` is the run-time's, and `errno` would stop the linker.
const NOT_CALLABLE: [&str; 6] = ["main", "errno", "stdin", "stdout", "stderr", "environ"];

/// A longer name is cut, as it is repeated at each use.
const LONGEST_NAME: usize = 100;

/// A symbol for each function, global variable and global partition, no two alike.
#[derive(Default)]
pub struct Symbols {
    functions: Vec<String>,
    partitions: HashMap<Partition, String>,
    /// By the first cell of each scalar and array.
    globals: HashMap<Addr, String>,
    taken: HashSet<String>,
    repeats: HashMap<String, u32>,
}

impl Symbols {
    pub fn new(program: &Program) -> Symbols {
        let mut symbols = Symbols::default();
        let externs = program.functions().filter_map(|(_, function)| c_name(function));
        symbols.taken.extend(externs.map(str::to_owned));
        for (_, function) in program.functions() {
            let suffix = if function.is_extern { ".stand_in" } else { "" };
            let symbol = symbols.fresh(&format!("{}{suffix}", function.name));
            symbols.functions.push(symbol);
        }
        for partition in Partition::of(Segment::Global) {
            let symbol = symbols.fresh(&format!("global.{}", partition.label()));
            symbols.partitions.insert(partition, symbol);
        }
        for variable in program.globals().iter() {
            for part in variable.parts() {
                let name = match (&variable.shape, variable.role) {
                    (Shape::Object { .. }, _) => format!("{}.{}", variable.name, part.name),
                    (_, Role::Result) => format!("{}.result", variable.name),
                    _ => variable.name.clone(),
                };
                if let Some((first, _)) = part.shape.extent() {
                    let symbol = symbols.fresh(&name);
                    symbols.globals.insert(first, symbol);
                }
            }
        }
        symbols
    }

    pub fn function(&self, id: FunctionId) -> &str {
        &self.functions[id.index()]
    }

    pub fn partition(&self, partition: Partition) -> &str {
        &self.partitions[&partition]
    }

    /// The symbol of the global scalar or array that starts at `first`.
    pub fn global(&self, first: Addr) -> Option<&str> {
        self.globals.get(&first).map(String::as_str)
    }

    /// A new symbol, as like `name` as may be: `Class->m` gives `Class.m`, a second `x` gives `x.2`.
    fn fresh(&mut self, name: &str) -> String {
        let safe = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
        let mut stem: String =
            name.replace("->", ".").chars().take(LONGEST_NAME).map(safe).collect();
        if !starts_well(&stem) {
            stem.insert(0, '_');
        }
        let mut symbol = stem.clone();
        while !self.taken.insert(symbol.clone()) {
            let repeats = self.repeats.entry(stem.clone()).or_insert(1);
            *repeats += 1;
            symbol = format!("{stem}.{repeats}");
        }
        symbol
    }
}

fn starts_well(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && !RESERVED.iter().any(|prefix| name.starts_with(prefix))
}

/// The C function that `function` gives way to, if it is an extern with a name that C allows.
pub fn c_name(function: &Function) -> Option<&str> {
    let name = function.name.as_str();
    let allowed = starts_well(name)
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !NOT_CALLABLE.contains(&name);
    if function.is_extern && allowed { Some(name) } else { None }
}

/// `text` as a string literal of the assembler.
pub fn quoted(text: &str) -> String {
    let mut literal = String::from('"');
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' => literal.extend(['\\', char::from(byte)]),
            b'\n' => literal.push_str("\\n"),
            b' '..=b'~' => literal.push(char::from(byte)),
            _ => write!(literal, "\\{byte:03o}").expect("a string takes any text"),
        }
    }
    literal + "\""
}
