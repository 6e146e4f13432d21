//! What a run has cost, as `--stats` and `--profile` report it.

use std::collections::BTreeMap;
use std::fmt::Write;

use quadrille_vm::{
    ByteStack, Bytes, Cell, FrameId, FunctionId, Machine, Program, Role, Value, excerpt,
};

/// The most characters of a source line or a name in a profile.
const WIDEST: usize = 48;

/// The quads that `machine` has run, its deepest stack, its peak memory and its collections.
pub fn show_stats(machine: &Machine) -> String {
    let stats = machine.stats();
    let (cells, heap) = (Bytes(stats.peak_cells), Bytes(stats.peak_heap));
    let lines = [
        format!("quads run: {}", machine.steps()),
        format!("deepest stack: {}", stats.deepest_stack),
        format!(
            "peak memory: {} ({cells} of globals and frames, {heap} of heap)",
            Bytes(cells.0 + heap.0)
        ),
        format!("collections: {}", stats.collections),
        format!("output: {}", Bytes(machine.bytes_written())),
    ];
    lines.into_iter().chain(stack_usage(machine)).map(|line| line + "\n").collect()
}

/// How much of its byte stack a program has used by its end, if it has one. The count is the
/// course's, which is 2 more than the bytes that were occupied.
fn stack_usage(machine: &Machine) -> Option<String> {
    let stack = machine.program().byte_stack.as_ref().filter(|_| machine.has_ended());
    let ByteStack { size, lowest, .. } = *stack?;
    let Value::Int(lowest) = machine.value(Cell::new(FrameId::TOP, lowest)) else {
        return None;
    };
    let used = i64::from(size) + 1 - i64::from(lowest);
    let percent = used as f64 * 100.0 / f64::from(size);
    Some(format!("Your program used {used}/{size} bytes of memory. ({percent:.2} %)"))
}

/// The quads that each function and each line has run, most first; none unless `machine` has
/// taken a profile. The quads of an inlined call count for the function that they came from.
pub fn show_profile(machine: &Machine) -> Option<String> {
    let (program, profile) = (machine.program(), machine.profile()?);
    let (mut functions, mut lines) = (BTreeMap::new(), BTreeMap::new());
    for quad in program.quad_ids().filter(|&quad| profile.runs(quad) > 0) {
        let origin = program.origin(quad);
        *functions.entry(origin.author()).or_insert(0) += profile.runs(quad);
        *lines.entry((origin.span.file.0, program.line(origin.span))).or_insert(0) +=
            profile.runs(quad);
    }
    let total: u64 = functions.values().sum();
    let width = total.to_string().len().max("quads".len());
    let share =
        |quads: u64| format!("{quads:>width$}  {:>5.1}%", quads as f64 * 100.0 / total as f64);

    let mut text = format!("{:>width$}   share  {:>width$}  function\n", "quads", "calls");
    for (function, quads) in most_first(functions) {
        let name = excerpt(&signature(program, function), WIDEST);
        let _ = writeln!(text, "{}  {:>width$}  {name}", share(quads), profile.calls(function));
    }
    let _ = writeln!(text, "\n{:>width$}   share  {:>width$}  source", "quads", "line");
    for ((file, line), quads) in most_first(lines) {
        let source = excerpt(program.files()[file as usize].line(line).trim(), WIDEST);
        let _ = writeln!(text, "{}  {line:>width$}  {source}", share(quads));
    }
    Some(text)
}

/// With its parameters, which tell the routines of a curried function apart.
fn signature(program: &Program, id: FunctionId) -> String {
    let function = program.function(id);
    let parameters = function.variables.iter().filter(|variable| variable.role == Role::Parameter);
    match parameters.map(|parameter| parameter.name.as_str()).collect::<Vec<_>>() {
        names if names.is_empty() => function.name.clone(),
        names => format!("{}({})", function.name, names.join(", ")),
    }
}

fn most_first<Key>(counts: BTreeMap<Key, u64>) -> Vec<(Key, u64)> {
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts
}
