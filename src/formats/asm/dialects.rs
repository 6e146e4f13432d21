//! Telling code that was written for another machine.
//!
//! Each team of the course made up its own stack code, and all of them saved it as `.asm`. Their
//! comments and signs are not our tokens, so the text is read here as lines of words.

use quadrille_vm::{FileId, Span};

use crate::codegen::stack_code::{Opcode, Register};
use crate::text::Diagnostic;

/// The mnemonics that only the SVM has: the machine that the course hands out since 2022/23.
const SVM: &[&str] = &["storei", "pushr", "popr", "jsub", "rsub"];
const SVM_REGISTERS: &[&str] = &["A0", "T1", "T2", "RA", "FP", "SP", "AL"];

/// Mnemonics of other teams' machines, and of the one in the lectures, that ours lacks.
#[rustfmt::skip]
const MNEMONICS: &[&str] = &[
    "push", "pop", "top", "move", "mv", "load", "store", "print", "mul", "muli", "addiu", "del",
    "b", "j", "jmp", "js", "bc", "bne", "bleq", "ble", "blt", "bgt", "bge", "le", "ge", "leq", "geq",
    "lfp", "sfp", "cfp", "lra", "sra", "lrv", "srv", "lhp", "shp",
];
const REGISTERS: &[&str] =
    &["$a0", "$a1", "$al", "$hp", "$cl", "$rv", "$bsp", "$ip", "$r0", "$r1", "$r2"];

/// Words that no other machine has.
const OURS: &[&str] = &["pushw", "pushb", "popw", "popb", "topw", "topb", "printw", "printb"];

const MIPS: &[&str] = &["syscall", ".asciiz"];

/// The one error for a text that does not parse, if it is plainly for another machine.
pub fn refusal(file: FileId, text: &str) -> Option<Diagnostic> {
    let lines = instructions(text);
    let mips = lines.iter().flatten().find(|word| MIPS.contains(word));
    let (name, word) = mips.map(|word| ("MIPS assembly", *word)).or_else(|| dialect(&lines))?;
    // The word is a slice of the text.
    let start = word.as_ptr().addr() - text.as_ptr().addr();
    let span = Span::new(file, start..start + word.len());
    let help = "quadrille runs one team's stack code of 2021/22, with `pushw`, `printw` and `$t0` to \
        `$t9`; `quadrille emit asm` writes it from a SimpLanPlus program";
    Some(
        Diagnostic::error(span, format!("this looks like {name}, which is not implemented"))
            .help(help),
    )
}

/// Whether `text` is another machine's stack code.
pub fn is_other_stack_code(text: &str) -> bool {
    dialect(&instructions(text)).is_some()
}

/// What to call the code, and the first word that gives it away.
fn dialect<'s>(lines: &[Vec<&'s str>]) -> Option<(&'static str, &'s str)> {
    let is_foreign = |word: &str| MNEMONICS.contains(&word) || SVM.contains(&word);
    let is_known = |line: &&Vec<&str>| is_foreign(line[0]) || Opcode::named(line[0]).is_some();
    if lines.iter().filter(is_known).count() * 2 <= lines.len() {
        return None;
    }
    let words = || lines.iter().flatten().copied();
    let operands = || lines.iter().flat_map(|line| &line[1..]).copied();
    // A few foreign words among our own are slips, and each gets its own advice.
    let ours = words().filter(|word| OURS.contains(word)).count();
    let mnemonics = || lines.iter().map(|line| line[0]);
    let has_dollars =
        operands().any(|word| REGISTERS.contains(&word) || Register::named(word).is_some());
    let halts = mnemonics().any(|word| word == "halt");

    let register = operands().find(|word| SVM_REGISTERS.contains(word)).filter(|_| halts);
    if let Some(word) = mnemonics().find(|word| SVM.contains(word)).or(register)
        && ours == 0
        && !has_dollars
    {
        return Some(("code for the SVM, the course's stack machine since 2022/23", word));
    }
    let signs = lines.iter().flat_map(|line| {
        let registers = line.iter().filter(|word| REGISTERS.contains(word));
        line.iter().take(1).filter(|word| is_foreign(word)).chain(registers)
    });
    let signs: Vec<_> = signs.collect();
    let is_plain = (has_dollars || halts) && signs.len() >= 2 + 4 * ours;
    is_plain.then(|| ("another team's stack code", *signs[0]))
}

/// The words of each line that has any, without its label and any machine's comment.
fn instructions(text: &str) -> Vec<Vec<&str>> {
    let lines = text.lines().map(|line| {
        let code = line.split([';', '#', '/']).next().unwrap_or_default();
        let code = code.split_once(':').map_or(code, |(_label, rest)| rest);
        // The mnemonic keeps a `(` that touches it, so that Mamarracho's `add(` is not `add`.
        let mut words = code.split_whitespace();
        let mnemonic = words.next();
        let operands =
            words.flat_map(|word| word.split([',', '(', ')'])).filter(|word| !word.is_empty());
        mnemonic.into_iter().chain(operands).collect::<Vec<_>>()
    });
    lines.filter(|words| !words.is_empty()).collect()
}
