//! Flecha at the command line: the REPL and the debugger's expressions.

mod support;

use std::fs;

use support::{quadrille, quadrille_in};

/// What a session prints, and how many errors hold `words`.
fn session(entries: &str, words: &str) -> (String, usize) {
    let got = quadrille(&["--message-format", "short"], format!(":lang flecha\n{entries}\n"));
    (got.stdout, got.stderr.matches(words).count())
}

/// What the debugger answers to `commands` about `program`.
fn transcript(program: &str, options: &[&str], commands: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.fl"), program).unwrap();
    let got = quadrille_in(folder.path(), &[&["debug", "a.fl"], options].concat(), commands);
    got.stdout + &got.stderr
}

#[test]
fn earlier_functions_see_a_redefinition_until_it_is_undone() {
    let entries = "def k = 1\ndef get _ = k\ndef k = k + 1\nget 0\n:undo\n:undo\nget 0";
    assert_eq!(session(entries, "error"), ("2\n1\n".to_owned(), 0));
}

#[test]
fn an_entry_that_fails_defines_nothing() {
    let entries = "def n = 5\ndef n = Box 1 def m = 1 / 0\nn\nm\nOther n\ncase \"a\" | Nil -> 0";
    assert_eq!(session(entries, "`m` is not defined"), ("5\nOther 5\n".to_owned(), 1));
    assert_eq!(session(entries, "no branch matches `Cons`").1, 1);
}

#[test]
fn an_entry_takes_the_branches_that_follow_it() {
    let entries = "def size l = case l\n | Nil -> 0\n | Cons _ r -> 1 +\n size r\nsize \"a\nb\"";
    assert_eq!(session(entries, "error"), ("3\n".to_owned(), 0));
}

#[test]
fn the_views_show_only_what_the_user_defined() {
    let (vars, _) = session("def add x y = Sum x y\nlet add = 1 in add\n:vars", "error");
    let names: Vec<_> = vars.lines().skip(1).filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(names, ["add", "Sum"]);
    assert!(session("def f x = x\n:mam", "error").0.contains("mov_label("));
}

#[test]
fn a_saved_session_comes_back() {
    let entries =
        ":lang flecha\ndef f l = case l\n | P a -> a\n:save s\n:reset\n:load s\nf (P 7)\n";
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(quadrille_in(folder.path(), &[], entries).stdout, "7\n");
}

#[test]
fn expressions_see_parameters_captures_and_locals() {
    let program = "def scale k x =\n let y = x + 1 in\n  k * y\n\
        def main = let n = 10 in\n (scale n 1; scale n 2)";
    let commands = "break 5\ncontinue\nprint n + 1\ndelete\nbreak scale if x == 2\ncontinue\n\
        print y + 0\nbreak 3\ncontinue\nprint Box (k + y) ((\\ z -> z + x) 40)\nprint scale 2 k\n";
    for options in [&[][..], &["-O"]] {
        let said = transcript(program, options, commands);
        for words in ["= 11\n", "`y` is not defined", "= Box 13 42\n", "= 22\n"] {
            assert!(said.contains(words), "{options:?}: no {words} in\n{said}");
        }
    }
}

fn assert_says(said: &str, wanted: &[&str]) {
    for words in wanted {
        assert!(said.contains(words), "no `{words}` in\n{said}");
    }
}

const PLAIN_AND_OPTIMISED: [&[&str]; 2] = [&[], &["-O"]];

/// `b` comes from a product that a closure captured and a field held, while the collector ran.
const THROUGH_THE_HEAP: &str = "def churn n = if n == 0 then 0 else (Box n n; churn (n - 1))\n\
    def junk = churn 20\n\
    def keep n = \\ _ -> n\n\
    def apply f x = f x\n\
    def times a = a * 7\n\
    def pair = apply (Pair (keep (times 6))) 999\n\
    def more = churn 2000\n\
    def b = case pair | Pair f _ -> f 0 + 1\n";

#[test]
fn why_goes_through_captures_fields_and_collections() {
    for options in PLAIN_AND_OPTIMISED {
        let said = transcript(THROUGH_THE_HEAP, options, "continue\nwhy b\n");
        assert_says(&said, &["42 + 1 = 43", "6 * 7 = 42", "gets 6 (constant)"]);
        assert!(!said.contains("gets 999") && !said.contains("before this run"), "{said}");
    }
}

#[test]
fn why_goes_through_the_heap_of_object_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.fl"), THROUGH_THE_HEAP).unwrap();
    for (stage, file, name) in [("mam", "a.mam", "@G_b"), ("quads", "a.quad", "b")] {
        quadrille_in(folder.path(), &["emit", stage, "a.fl", "-o", file], "");
        let commands = format!("continue\nwhy {name}\n");
        let said = quadrille_in(folder.path(), &["debug", file], commands).stdout;
        assert_says(&said, &["42 + 1 = 43", "6 * 7 = 42"]);
    }
}

#[test]
fn why_finds_the_last_store_through_any_pointer() {
    let program = "alloc($p, 2) mov_reg($q, $p) mov_int($n, 11) store($p, 0, $n)\n\
        mov_int($n, 22) store($q, 0, $n) alloc($r, 2) mov_int($n, 33) store($r, 0, $n)\n\
        load($a, $p, 0) load($b, $p, 1) mov_int($n, 44) store($p, 0, $n) add($c, $a, $b)";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.mam"), program).unwrap();
    let said = quadrille_in(folder.path(), &["debug", "a.mam"], "continue\nwhy $c\n").stdout;
    assert_says(&said, &["$n gets 22 (constant)", "a new heap cell of size 2: slot 1 of"]);
    assert!(["gets 11", "gets 33", "gets 44"].iter().all(|other| !said.contains(other)), "{said}");
}

#[test]
fn why_goes_back_through_the_entries_of_a_session() {
    let entries = "def keep n = \\ _ -> n\ndef f = keep (6 * 7)\ndef b = f 0 + 1\n:why b";
    assert_says(&session(entries, "error").0, &["42 + 1 = 43", "6 * 7 = 42"]);
}

#[test]
fn a_global_is_not_defined_until_its_def_has_finished() {
    for options in PLAIN_AND_OPTIMISED {
        let commands = "print b\nwhy b\ncontinue\nprint b\n";
        let said = transcript("def a = 5\ndef b = Box a\n", options, commands);
        assert_eq!(said.matches("not defined yet").count(), 2, "{said}");
        assert_says(&said, &["b is not defined yet", "= Box 5"]);
    }
}

#[test]
fn a_variable_has_its_value_or_none_at_every_quad() {
    use quadrille::vm::{Input, Limits, Machine, Role, SourceFile, Stop};

    let text = "def f p = let l = p + 1 in \\ q -> case Two l q | Two x y -> (let z = x + y in z + p)\n\
        def g = let m = 4 in case (\\ u -> Two m 8) 9 | One w -> w | Two d d -> f 1 3 + d";
    let values = "p=1 l=2 q=3 x=2 y=3 z=5 m=4 u=9 d=4 g=10";
    for passes in [&[], quadrille::Pass::ALL] {
        let mut options = quadrille::Options::default();
        options.passes = passes.to_vec();
        let file = SourceFile::new("a.fl", text);
        let compiled = quadrille::compile(file, quadrille::Lang::Flecha, &options).unwrap();
        let mut machine = Machine::new(compiled.program, Limits::default()).unwrap();
        let mut seen = std::collections::BTreeSet::new();
        while machine.run(1, &Input::whole(""), &mut Vec::new()) != Stop::Ended {
            let (scene, pc) = (machine.scene(), machine.pc());
            let in_body = machine.program().origin(pc).starts_statement;
            for view in (0..=machine.depth()).flat_map(|depth| scene.call(depth).contents(false)) {
                let (name, text) = (&view.variable.name, view.text());
                if view.cell().unwrap().value().is_ok() && name != "f" {
                    seen.insert(format!("{name}={text}"));
                }
                if in_body && view.variable.role == Role::Parameter && name != "u" {
                    assert!(!text.starts_with('<'), "{name} is {text} at quad {pc}");
                }
            }
        }
        // Nothing reads `u`, so optimised code drops it.
        let wanted = values.split(' ').filter(|&value| passes.is_empty() || value != "u=9");
        assert_eq!(seen, wanted.map(String::from).collect());
    }
}

#[test]
fn a_dropped_parameter_still_hides_a_global() {
    let program = "def n = 5\ndef f n = 1\ndef main = f 2";
    let said = transcript(program, &["-O"], "break f\ncontinue\nprint n\nwhy n\nprint n + 1\n");
    assert_eq!(said.matches("optimised out").count(), 3, "{said}");
}

#[test]
fn why_says_that_a_value_is_optimised_out() {
    let program = "program {\n void print(integer n) extern;\n void main() {\n integer c = 41;\n \
        print(1);\n c = c + 1;\n print(c);\n }\n}";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.tds"), program).unwrap();
    let got = quadrille_in(folder.path(), &["debug", "-O", "a.tds"], "break 7\ncontinue\nwhy c\n");
    assert_says(&(got.stdout + &got.stderr), &["c is optimised out"]);
}

#[test]
fn each_routine_has_a_name_of_its_own() {
    let entries = "def add x y = x + y\nP add (add 1) (\\ a -> a) (\\ b -> b)";
    let shown = "P <closure add.x> <closure add, x = 1> <closure lambda> <closure lambda~2>\n";
    assert_eq!(session(entries, "error").0, shown);

    let program = "def add x y = x + y\ndef main = (\\ a -> a) 1; (\\ b -> b) 2; add 3 4";
    let commands = "break lambda\nbreak add\ncontinue\nbt\ncontinue\nbt\ncontinue\nbt\n";
    for options in PLAIN_AND_OPTIMISED {
        let said = transcript(program, options, commands);
        assert_says(&said, &["lambda(a = 1)", "lambda~2(b = 2)", "add(x = 3, y = 4)"]);
    }
}
