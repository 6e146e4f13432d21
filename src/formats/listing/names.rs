//! The names in a listing of quads.
//!
//! Invariant: within one function, each name stands for one cell. A program's own names do not keep
//! to that: two blocks may each have an `i`, and a variable may be called `t0` or `true`.

use quadrille_vm::{Addr, FunctionId, Kind, MemoryMap, Program, Segment, Shape, Value, Variables};
use rustc_hash::FxHashMap;

use crate::formats::quad::temporary;

/// A name is cut to this many characters, since the listing repeats it at every use.
const LONGEST_NAME: usize = 200;

/// Hands out distinct names: `i`, then `i~2`, `i~3`.
#[derive(Default)]
struct Namespace(FxHashMap<String, u32>);

impl Namespace {
    fn claim(&mut self, wanted: &str, map: &MemoryMap) -> String {
        let name = plain(wanted);
        let holders = self.0.entry(name.clone()).or_insert(u32::from(is_reserved(&name, map)));
        *holders += 1;
        if *holders == 1 { name } else { format!("{name}~{holders}") }
    }
}

/// `name` as one word. Only an object file can bring a name that is not one already.
pub(super) fn plain(name: &str) -> String {
    let word = |part: &str| {
        let letters = part.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
        let opening =
            (!part.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')).then_some('_');
        opening.into_iter().chain(letters).take(LONGEST_NAME).collect::<String>()
    };
    match (name.split_once("->"), name.strip_prefix(['$', '@'])) {
        (Some((class, method)), _) => format!("{}->{}", word(class), word(method)),
        (None, Some(register)) => format!("{}{}", &name[..1], word(register)),
        (None, None) => word(name),
    }
}

/// Whether `name` would read as a literal, a temporary, an argument or an unused field.
fn is_reserved(name: &str, map: &MemoryMap) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    ["_", "true", "false", "inf", "nan"].contains(&name)
        || stem != name && ["t", "tf", "tb", "param", "loc"].contains(&stem)
        || temporary(name, Segment::Global, map).is_some()
}

/// The names of one function's variables, or of the globals.
#[derive(Default)]
struct Scope {
    namespace: Namespace,
    /// For each variable, in order.
    variables: Vec<String>,
    /// Which variable owns the scalar or array that starts at each cell.
    owners: FxHashMap<Addr, usize>,
}

impl Scope {
    fn new(variables: &Variables, map: &MemoryMap) -> Scope {
        let mut scope = Scope::default();
        for (index, variable) in variables.iter().enumerate() {
            scope.variables.push(scope.namespace.claim(&variable.name, map));
            scope.owners.extend(variable.extents().map(|(first, _)| (first, index)));
        }
        scope
    }

    fn has(&self, name: &str) -> bool {
        let (stem, holder) = name.split_once('~').map_or((name, Ok(1)), |(s, n)| (s, n.parse()));
        self.namespace.0.get(stem).is_some_and(|&holders| holder.is_ok_and(|n| n <= holders))
    }
}

/// What the listing calls every function and cell of a program.
pub(super) struct Names<'a> {
    pub program: &'a Program,
    functions: Vec<String>,
    globals: Scope,
    locals: Vec<Scope>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Names<'a> {
        let (mut namespace, map) = (Namespace::default(), &program.map);
        // The main program is never called, so it leaves its name free.
        let functions = program.functions().map(|(id, function)| match id {
            FunctionId::TOP => plain(&function.name),
            _ => namespace.claim(function.source_name(), map),
        });
        Names {
            program,
            functions: functions.collect(),
            globals: Scope::new(program.globals(), map),
            locals: program.functions().map(|(_, f)| Scope::new(&f.variables, map)).collect(),
        }
    }

    pub fn function(&self, id: FunctionId) -> &str {
        &self.functions[id.index()]
    }

    /// The names of the variables of `function`, or else of the globals, in their order.
    pub fn variables(&self, function: Option<FunctionId>) -> &[String] {
        &function.map_or(&self.globals, |id| &self.locals[id.index()]).variables
    }

    /// A constant, spelt the same whatever the program's language.
    pub fn literal(&self, value: Value) -> String {
        match value {
            Value::String(id) => format!("{:?}", self.program.string(id).unwrap_or_default()),
            _ => value.to_string(),
        }
    }

    /// The cell at `addr`, as `function` names it.
    pub fn cell(&self, function: FunctionId, addr: Addr) -> String {
        self.name(function, addr, true)
    }

    /// The cell at `addr` as a base: an array's first cell goes by the name of the array.
    pub fn base(&self, function: FunctionId, addr: Addr) -> String {
        self.name(function, addr, false)
    }

    fn name(&self, function: FunctionId, addr: Addr, subscript_first: bool) -> String {
        let program = self.program;
        let by_address = || format!("@{}", program.map.number(addr));
        if let Some(value) = program.constant(addr) {
            let is_long = matches!(value, Value::String(id)
                if program.string(id).is_some_and(|text| text.len() > LONGEST_NAME));
            return if program.find_constant(value) == Some(addr) && !is_long {
                self.literal(value)
            } else {
                by_address()
            };
        }
        let is_global = addr.segment() == Segment::Global;
        let Some(owner) = program.owner(function, addr) else {
            let (partition, map) = (addr.partition, &program.map);
            let has_name = partition.kind() == Kind::Temporary
                && (!partition.is_optional() || map.names(partition));
            return if has_name && is_global == (function == FunctionId::TOP) {
                program.name_of(function, addr)
            } else if has_name && is_global && map.is_shared(partition) {
                // Here its address would mean the function's own temporary.
                format!("::{}", program.name_of(function, addr))
            } else {
                by_address()
            };
        };
        let locals = &self.locals[function.index()];
        let scope = if is_global { &self.globals } else { locals };
        let variable = &scope.variables[scope.owners[&addr.partition.at(addr.index - owner.cell)]];
        let mut name = if is_global && locals.has(variable) {
            format!("::{variable}")
        } else {
            variable.clone()
        };
        if let Shape::Object { .. } = owner.variable.shape {
            name = format!("{name}.{}", plain(&owner.part.name));
        }
        if subscript_first || owner.cell > 0 {
            name += &owner.part.shape.subscript(owner.cell);
        }
        name
    }
}
