//! The run-time, in C. Its files are parts of one, in this order: each uses only what is before it.

/// What every executable needs.
const BASIC: [&str; 6] = [
    include_str!("program.c"),
    include_str!("recursion.c"),
    include_str!("failures.c"),
    include_str!("output.c"),
    include_str!("input.c"),
    include_str!("start.c"),
];

/// What only a program with dynamic values needs.
const HEAP: [&str; 3] =
    [include_str!("values.c"), include_str!("heap.c"), include_str!("dynamic.c")];

/// The C file that any assembly can link with.
pub fn runtime() -> String {
    [&BASIC[..], &HEAP].concat().join("\n")
}

/// As much of it as a program needs.
pub(super) fn needed(has_heap: bool) -> String {
    if has_heap { runtime() } else { BASIC.join("\n") }
}
