//! Holds the fair programs to their purpose: they find the bugs of a student's compiler, which
//! here is ours with its typed tree tampered with, and they blame no right compiler.

use quadrille_vm::{BinaryOp, FileId, Input, Limits, Machine, Program, SourceFile, Stop, Type};

use super::make::MISTAKES;
use super::{Case, Programs};
use crate::Lang;
use crate::front::{Frontend, Goal};
use crate::lower::{Addresses, lower};
use crate::tree::*;

const LANGS: [Lang; 5] = [Lang::Patito, Lang::FerLu, Lang::Tds, Lang::Tds26, Lang::SimpLanPlus];

/// What a compiler does wrong.
#[derive(Clone, Copy)]
enum Bug {
    None,
    Expr(fn(&mut Expr)),
    Stmt(fn(&mut StmtKind)),
    Symbols(fn(&mut Symbols)),
}

fn tamper_with_block(body: &mut [Stmt], bug: Bug) {
    for statement in body {
        if let Bug::Stmt(change) = bug {
            change(&mut statement.kind);
        }
        let (exprs, blocks): (Vec<&mut Expr>, Vec<&mut Vec<Stmt>>) = match &mut statement.kind {
            StmtKind::Assign { value, .. }
            | StmtKind::Write { value, .. }
            | StmtKind::Return(Some(value)) => (vec![value], vec![]),
            StmtKind::Call(call) => (call.arguments.iter_mut().collect(), vec![]),
            StmtKind::While { condition, body, .. } | StmtKind::DoWhile { body, condition } => {
                (vec![condition], vec![body])
            }
            StmtKind::For { body, .. } => (vec![], vec![body]),
            StmtKind::If { arms, otherwise, .. } => {
                let (tests, mut blocks): (_, Vec<_>) =
                    arms.iter_mut().map(|arm| (&mut arm.condition, &mut arm.then)).unzip();
                blocks.extend(otherwise);
                (tests, blocks)
            }
            _ => continue,
        };
        for expr in exprs {
            tamper_with_expr(expr, bug);
        }
        for block in blocks {
            tamper_with_block(block, bug);
        }
    }
}

fn tamper_with_expr(expr: &mut Expr, bug: Bug) {
    let operands: Vec<&mut Expr> = match &mut expr.kind {
        ExprKind::Negate(operand) | ExprKind::Not(operand) => vec![operand],
        ExprKind::Call(call) => call.arguments.iter_mut().collect(),
        ExprKind::Chain(first, links) => {
            links.iter_mut().map(|link| &mut link.right).chain([&mut **first]).collect()
        }
        _ => vec![],
    };
    for operand in operands {
        tamper_with_expr(operand, bug);
    }
    if let Bug::Expr(change) = bug {
        change(expr);
    }
}

/// What `case` prints and whether it ends well, under a compiler with `bug`; or its first error.
fn run(case: &Case, bug: Bug) -> Result<(Vec<u8>, bool), String> {
    let mut program = Program::new(Default::default());
    let file: FileId = program.add_file(SourceFile::new("case", &case.source));
    let mut frontend = Frontend::new(case.lang.source().unwrap()).unwrap();
    let syntax_tree = frontend.lex(file, &case.source, Goal::Program).parse();
    let (mut unit, _) = frontend
        .check(syntax_tree)
        .into_result()
        .map_err(|all| all.into_iter().find(|diagnostic| diagnostic.is_error()).unwrap().message)?;
    let mut symbols = frontend.symbols().clone();
    if let Bug::Symbols(change) = bug {
        change(&mut symbols);
    }
    tamper_with_block(&mut unit.body, bug);
    for declaration in &mut unit.declarations {
        if let Declaration::Function(function) = declaration {
            tamper_with_block(&mut function.body, bug);
        }
    }
    lower(&unit, &symbols, &mut Addresses::default(), &mut program, None).unwrap();
    let (mut machine, mut output) = (Machine::new(program, Limits::default()).unwrap(), Vec::new());
    let stop = machine.run(100_000, &Input::whole(case.input.as_str()), &mut output);
    Ok((output, stop == Stop::Ended))
}

fn links(expr: &mut Expr) -> &mut [Link] {
    match &mut expr.kind {
        ExprKind::Chain(_, links) => links,
        _ => &mut [],
    }
}

fn replace_operator(expr: &mut Expr, old: BinaryOp, new: BinaryOp) {
    for link in links(expr).iter_mut().filter(|link| link.op == old) {
        link.op = new;
    }
}

/// `a - b - c` as `a - (b - c)`, which is `a - b + c`.
fn group_to_the_right(expr: &mut Expr) {
    if let [first, second, ..] = links(expr)
        && (first.op, second.op) == (BinaryOp::Sub, BinaryOp::Sub)
    {
        second.op = BinaryOp::Add;
    }
}

fn share_locals(symbols: &mut Symbols) {
    for (index, variable) in symbols.variables.iter_mut().enumerate() {
        let is_parameter = |row: &FuncSymbol| row.parameters.contains(&VarId(index));
        if !symbols.functions.iter().any(is_parameter) {
            variable.home = Home::Global;
        }
    }
}

fn exchange_arguments(expr: &mut Expr) {
    if let ExprKind::Call(Call { arguments, .. }) = &mut expr.kind
        && let [.., a, b] = &mut arguments[..]
        && a.ty == b.ty
        && [&a, &b].iter().all(|it| !matches!(it.kind, ExprKind::Place(_)))
    {
        std::mem::swap(a, b);
    }
}

fn drop_else(statement: &mut StmtKind) {
    if let StmtKind::If { otherwise, .. } = statement {
        *otherwise = None;
    }
}

const BUGS: &[(&str, Bug)] = &[
    ("`-` groups to the right", Bug::Expr(group_to_the_right)),
    ("`<` is `<=`", Bug::Expr(|expr| replace_operator(expr, BinaryOp::Lt, BinaryOp::Le))),
    ("`>` is `>=`", Bug::Expr(|expr| replace_operator(expr, BinaryOp::Gt, BinaryOp::Ge))),
    ("calls share their locals", Bug::Symbols(share_locals)),
    ("arguments are exchanged", Bug::Expr(exchange_arguments)),
    ("`else` is dropped", Bug::Stmt(drop_else)),
];

/// `QUADRILLE_PROGRAMS` says how many runs of 200 programs to try.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("QUADRILLE_PROGRAMS").map_or(1, |count| count.parse().unwrap())
}

fn find_and_shrink(programs: &Programs, seed: u64, fails: impl Fn(&Case) -> bool) -> Option<Case> {
    let (index, found) =
        (0..200).map(|index| (index, programs.case(seed, index))).find(|it| fails(&it.1))?;
    let mut asked = 0;
    let shrunk = programs.shrink(found.clone(), |case| {
        asked += 1;
        assert_eq!((case.mistake, &case.error), (found.mistake, &found.error));
        Some(fails(case))
    });
    let lines = shrunk.source.lines().count();
    println!("=== case {index}, {asked} runs, {lines} lines\n{}", shrunk.source);
    assert!(lines <= 15 && fails(&shrunk), "seed {seed}:\n{}", shrunk.source);
    Some(shrunk)
}

#[test]
fn each_planted_bug_is_found_and_shrunk() {
    for lang in LANGS {
        let programs = Programs::of(lang).unwrap();
        for (name, bug) in BUGS {
            // Patito's core has no call within an expression.
            if lang == Lang::Patito && name.starts_with("arguments") {
                continue;
            }
            for seed in seeds() {
                println!("--- {lang}: {name}");
                let fails = |case: &Case| run(case, *bug) != run(case, Bug::None);
                assert!(find_and_shrink(&programs, seed, fails).is_some(), "{lang}: {name}");
            }
        }
    }
}

#[test]
fn each_mistake_is_made_and_stays_as_it_shrinks() {
    let mut made = Vec::new();
    for lang in LANGS {
        let programs = Programs::of(lang).unwrap();
        for case in (0..70).map(|index| programs.case(0, index)) {
            let outcome = run(&case, Bug::None);
            assert_eq!(outcome.is_err(), case.mistake.is_some(), "{}", case.source);
            assert!(outcome.clone().is_ok_and(|run| run.1) || outcome.is_err(), "{}", case.source);
            if let Some(mistake) = case.mistake.filter(|mistake| !made.contains(mistake)) {
                made.push(mistake);
                // A compiler that checks nothing would let the shrinker go anywhere.
                let shrunk = programs.shrink(case, |_| Some(true));
                println!("=== {mistake}\n{}", shrunk.source);
                assert!(shrunk.source.lines().count() <= 15, "{}", shrunk.source);
                assert_eq!(shrunk.mistake, Some(mistake));
                assert!(run(&shrunk, Bug::None).is_err());
            }
        }
    }
    let missing: Vec<_> = MISTAKES.iter().filter(|row| !made.contains(&row.1)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

fn like(lang: Lang, text: &str) -> Vec<Case> {
    let programs = Programs::like(&[(lang, SourceFile::new("given.txt", text))]).unwrap();
    (0..20).map(|index| programs.case(1, index)).collect()
}

/// Each of `wanted` is in some program like `given`, and none of `unwanted` is in any.
fn assert_follows(lang: Lang, given: &str, wanted: &[&str], unwanted: &[&str]) {
    let all: String = like(lang, given).into_iter().map(|case| case.source).collect();
    for text in wanted {
        assert!(all.contains(text), "no `{text}` in\n{all}");
    }
    for text in unwanted {
        assert!(!all.contains(text), "`{text}` in\n{all}");
    }
}

#[test]
fn programs_keep_to_the_spellings_and_constructs_of_the_files() {
    assert_follows(
        Lang::Patito,
        "programa &p; vars &a : entero; nula &f(&n : entero) { vars &b : entero; { &b = &n; } }
         inicio { &a = 1; mientras { &a = &a - 1; } haz (&a > 0); &f(&a); escribe(&a); } fin.",
        &["programa &random;", "vars &g1 : entero;", "nula &f1(", "} haz (", "fin."],
        &["si ", "flotante", "int", "<", "*", "/", "var ", "};", "regresa", "(-"],
    );
    assert_follows(
        Lang::Patito,
        "program p; var x : float; int f(n : int) [ { f = n; } ];
         main { x = 1.0 / 2.0; if (x < 1.0) do { print(f(1), x); } } end",
        &["int f1(", "f1 = ", ") do {", " / ", "];"],
        &["return", "void", "else", "while", "};", " - "],
    );
    assert_follows(
        Lang::Tds,
        "program begin integer printInt(integer n) extern; integer getInt() extern;
         integer main() begin integer x; x = getInt(); while x < 2 begin x = x + 1; end
         printInt(x); return 0; end end",
        &["program begin", "integer printInt(integer n) extern;", "getInt();", "return 0;"],
        &["{", "if ", "void", "bool", "print_int", "integer x1 =", " g1"],
    );
    assert_follows(
        Lang::Tds,
        "int main() { int x = 1; return x * 2 + 1; }",
        &["int main() {", "int x1 = ", " * "],
        &["extern", "print", "return 0;", " - ", "f1"],
    );
    assert_follows(
        Lang::SimpLanPlus,
        "{ int x = 1; if (x == 1) { print(x); } }",
        &["print(", "=="],
        &["print x", "void", "bool", "else", "&&", "var "],
    );
}

#[test]
fn shrinking_leads_to_nothing_that_teams_rule_on_differently() {
    let given = "program p; var a : int; x : float;
        int f(n : int) [ { a = a + n; return n; } ];
        main { a = 7 / 2 + f(1); x = 0.1 / 3; if (a) { print(a < 2); }; print(a - 1, x * x); } end";
    let programs = Programs::like(&[(Lang::Patito, SourceFile::new("given", given))]).unwrap();
    let int_division = |expr: &mut Expr| {
        assert!(!links(expr).iter().any(|link| link.op == BinaryOp::Div && link.ty == Type::Int));
    };
    for index in [0, 2, 4] {
        programs.shrink(programs.case(0, index), |case| {
            let (output, ends) = run(case, Bug::Expr(int_division)).unwrap();
            let output = String::from_utf8(output).unwrap();
            let is_plain = |word: &str| {
                word.parse().is_ok_and(|x: f64| x.abs() < 1e5 && (x * 64.0).fract() == 0.0)
            };
            assert!(ends && output.lines().all(is_plain), "{}{output}", case.source);
            // Globals that start at 7 change nothing, so none is read before it is set.
            let preset = case.source.replacen(
                "main {",
                "main { g1 = 7;",
                usize::from(case.source.contains("var g1 : int")),
            );
            assert_eq!(
                run(&Case { source: preset, ..case.clone() }, Bug::None).unwrap().0,
                output.as_bytes()
            );
            Some(case.source.len() % 3 == 0)
        });
    }
}

#[test]
fn files_that_give_no_model_are_refused() {
    let refusal =
        |lang, text| Programs::like(&[(lang, SourceFile::new("given", text))]).err().unwrap();
    assert!(refusal(Lang::Flecha, "def main = 1").contains("only in FerLu"));
    assert!(refusal(Lang::Patito, "program p; main { x = 1; } end").contains("no errors"));
}
