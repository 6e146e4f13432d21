//! What a program of one line costs, beside one in Lua.

use crate::process::{Job, QUADRILLE, is_installed, quickest};
use crate::table;

const ROUNDS: usize = 300;

const PROGRAMS: [(&str, &str); 5] = [
    ("one.ferlu", "programa p; principal() { escribe(1); }"),
    ("one.tds", "program { void print(integer n) extern; void main() { print(1); } }"),
    ("one.slp", "{ print 1; }"),
    ("one.fl", "def main = unsafePrintInt 1"),
    ("one.lua", "print(1)"),
];

pub fn measure() {
    println!();
    let has_lua = is_installed("lua5.4");
    let (scratch, mut jobs) = (tempfile::tempdir().unwrap(), Vec::new());
    for (name, text) in PROGRAMS {
        let path = scratch.path().join(name);
        std::fs::write(&path, text).unwrap();
        if !name.ends_with(".lua") {
            jobs.push(Job::new(QUADRILLE, "run").with(path));
        } else if has_lua {
            jobs.push(Job::new("lua5.4", "").with(path));
        }
    }
    let costs = quickest(&jobs, ROUNDS);
    let lua = costs.last().map(|cost| cost.time).filter(|time| has_lua && !time.is_zero());
    table::header(["program", "ms", "over Lua's"]);
    for ((name, _), cost) in PROGRAMS.into_iter().zip(costs) {
        assert_eq!(cost.first_line, "1", "{name}");
        let ratio = lua.map(|lua| format!("{:.2}", cost.time.div_duration_f64(lua)));
        let time = format!("{:.2}", cost.time.as_secs_f64() * 1000.0);
        table::row([name, &time, &ratio.unwrap_or_default()]);
    }
}
