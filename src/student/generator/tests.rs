//! Holds the fair programs to their purpose: they find the bugs of a student's compiler, which
//! here is ours with its typed tree tampered with, and they blame no right compiler.

use quadrille_vm::{BinaryOp, FileId, Input, Limits, Machine, Program, SourceFile, Stop, Type};

use super::census::Census;
use super::features::DISPUTED;
use super::make::MISTAKES;
use super::{Case, Language, Programs, referee};
use crate::front::{Frontend, Goal};
use crate::lower::{Addresses, lower};
use crate::tree::*;
use crate::{Lang, compile};

/// What a compiler does wrong.
#[derive(Clone, Copy)]
enum Bug {
    None,
    Expr(fn(&mut Expr)),
    Stmt(fn(&mut StmtKind)),
    Symbols(fn(&mut Symbols)),
    /// No bug: it evaluates in another order, and skips no operand.
    OtherOrder,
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
    match bug {
        Bug::Expr(change) => change(expr),
        Bug::OtherOrder => links(expr).iter_mut().for_each(|link| link.short_circuit = false),
        _ => {}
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
    match bug {
        Bug::Symbols(change) => change(&mut symbols),
        Bug::OtherOrder => {
            unit.order.reads_in_turn ^= true;
            unit.order.last_argument_first ^= true;
        }
        _ => {}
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

/// Shrinks `found`, which `fails`, to a few lines.
fn assert_shrinks(programs: &Programs, found: &Case, fails: impl Fn(&Case) -> bool) {
    let mut asked = 0;
    let shrunk = programs.shrink(found.clone(), |case| {
        asked += 1;
        assert_eq!((case.mistake, &case.error), (found.mistake, &found.error));
        Some(fails(case))
    });
    let lines = shrunk.source.lines().count();
    println!("{lines} lines after {asked} runs:\n{}", shrunk.source);
    assert!(lines <= 15 && asked <= 300 && fails(&shrunk));
}

#[test]
fn each_planted_bug_is_found_and_shrunk() {
    for lang in [Lang::Patito, Lang::FerLu, Lang::Tds, Lang::SimpLanPlus] {
        let programs = Programs::of(lang).unwrap();
        for seed in seeds() {
            let mut bugs = BUGS.to_vec();
            // Patito's core has no call within an expression.
            bugs.retain(|bug| lang != Lang::Patito || !bug.0.starts_with("arguments"));
            for index in 0..200 {
                if bugs.is_empty() {
                    break;
                }
                let case = programs.case(seed, index);
                bugs.retain(|&(name, bug)| {
                    let fails = |case: &Case| run(case, bug) != run(case, Bug::None);
                    let is_found = fails(&case);
                    if is_found {
                        println!("{lang}, seed {seed}, case {index}: {name}");
                        assert_shrinks(&programs, &case, fails);
                    }
                    !is_found
                });
            }
            let missed: Vec<_> = bugs.iter().map(|bug| bug.0).collect();
            assert!(missed.is_empty(), "{lang}, seed {seed}: {missed:?}");
        }
    }
}

#[test]
fn each_mistake_is_made_and_stays_as_it_shrinks() {
    let mut made = Vec::new();
    for lang in [Lang::SimpLanPlus, Lang::FerLu] {
        let programs = Programs::of(lang).unwrap();
        for case in (0..70).filter(|index| index % 5 % 2 == 1).map(|index| programs.case(0, index))
        {
            assert!(run(&case, Bug::None).is_err(), "{}", case.source);
            if let Some(mistake) = case.mistake.filter(|mistake| !made.contains(mistake)) {
                made.push(mistake);
                // A compiler that checks nothing would let the shrinker go anywhere.
                assert_shrinks(&programs, &case, |case| run(case, Bug::None).is_err());
            }
        }
    }
    let missing: Vec<_> = MISTAKES.iter().filter(|row| !made.contains(&row.2)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn every_edition_has_right_programs_that_end() {
    for lang in [Lang::Tds22, Lang::Tds24, Lang::Tds26] {
        let case = Programs::of(lang).unwrap().case(7, 0);
        assert!(run(&case, Bug::None).is_ok_and(|(output, ends)| ends && !output.is_empty()));
    }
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
            assert_eq!(run(case, Bug::OtherOrder).unwrap().0, output.as_bytes());
            Some(case.source.len() % 3 == 0)
        });
    }
}

#[test]
fn the_order_of_evaluation_never_shows() {
    for lang in [Lang::FerLu, Lang::Tds, Lang::SimpLanPlus] {
        let programs = Programs::of(lang).unwrap();
        for case in (0..25).map(|index| programs.case(3, 5 * index)) {
            assert_eq!(run(&case, Bug::OtherOrder), run(&case, Bug::None), "{}", case.source);
        }
    }
}

#[test]
fn what_teams_rule_on_differently_is_not_fair() {
    let is_fair = |body: &str| {
        let text = format!(
            "extern void printFloat(float x); int g;
             int next() {{ g = g + 1; return g; }}
             int half(int n) {{ int h; if (n > 0) {{ h = n / 2; }} return h; }}
             void main() {{ int x; g = 1; {body} }}"
        );
        let census = Census::of(Language::of(Lang::Tds).unwrap(), Lang::Tds, &text).unwrap();
        let compiled = compile(SourceFile::new("", text), Lang::Tds, &Default::default()).unwrap();
        DISPUTED.iter().all(|&construct| !census.features.has(construct))
            && referee::run(compiled.program, &census.defaults, "").is_some()
    };
    for fair in
        ["x = next();", "x = half(next());", "x = half(4) + half(8) % 3;", "printFloat(3 / 8.0);"]
    {
        assert!(is_fair(fair), "{fair}");
    }
    for unfair in [
        "g = x;",
        "x = half(4) + half(0);",
        "while (g < 3) { int y; if (g == 1) { y = 1; } x = y; g = g + 1; }",
        "x = half(3);",
        "x = -7 % 2;",
        "x = 65536 * 65536;",
        "x = g + next();",
        "x = 2.5;",
        "if (false) { x = 1 / 0; }",
        "printFloat(1 / 3.0);",
        "printFloat(12345.25);",
        "printFloat(0.0 * -1);",
        "while (true) { }",
    ] {
        assert!(!is_fair(unfair), "{unfair}");
    }
}

#[test]
fn files_that_give_no_model_are_refused() {
    let refusal =
        |lang, text| Programs::like(&[(lang, SourceFile::new("given", text))]).err().unwrap();
    assert!(refusal(Lang::Flecha, "def main = 1").contains("only in FerLu"));
    assert!(refusal(Lang::Patito, "program p; main { x = 1; } end").contains("no errors"));
}
