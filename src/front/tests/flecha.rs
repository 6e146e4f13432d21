//! Flecha: the course's JSON, the errors, and flat texts that must take no stack.

use super::FILE;
use crate::driver::on_deep_stack;
use crate::front::Lang::{self, Flecha};
use crate::front::flecha::Names;

fn json(expression: &str) -> String {
    Flecha.source().unwrap().json(FILE, &format!("def a = {expression}")).unwrap()
}

fn errors(text: &str) -> Vec<String> {
    let errors = Names::default().program(FILE, text).err().unwrap_or_default();
    errors.into_iter().map(|e| format!("{} ({})", e.message, e.help.unwrap_or_default())).collect()
}

#[test]
fn the_json_has_no_sugar() {
    let expected = r#"[["Def","a",["ExprLambda","x",["ExprCase",["ExprVar","x"],[
        ["CaseBranch","True",[],["ExprApply",["ExprVar","UMINUS"],["ExprNumber",1]]],
        ["CaseBranch","False",[],["ExprChar",10]]]]]]]"#;
    let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(value(&json(r"\ x -> if x then -01 else '\n'")), value(expected));
    for (sugared, plain) in [
        (r"\ x y -> \ -> x", r"\ x -> (\ y -> x)"),
        ("let f x = a in b; c; d", r"let _ = (let f = (\ x -> a) in b) in (let _ = c in d)"),
        ("if a then b elif c then d else e", "case a | True -> b | False -> (if c then d else e)"),
        (r#""a\"""#, r#"Cons 'a' (Cons '"' Nil)"#),
        ("a - b + c * d / e", "(a - b) + (c * (d / e))"),
        ("!a == -f x && b || c", "((!(a == (-(f x)))) && b) || c"),
        ("a * !b + c < d", "a * (!((b + c) < d))"),
        ("f -1", "f - 1"),
    ] {
        assert_eq!(value(&json(sugared)), value(&json(plain)), "{sugared}");
    }
}

#[test]
fn one_mistake_gets_one_error() {
    for (text, words) in [
        ("def a = ''", "empty"),
        ("def a = '''", "needs an escape"),
        ("def a = '\\'\ndef b = a", "never closed"),
        ("def a = 'ñ'", "ASCII"),
        ("def a = \"x\ndef b = 1", "never closed"),
        ("def a = \"\\ñ\"", "unknown escape"),
        ("def a = “x”", "curly quote"),
        ("def a = 9223372036854775808", "too large"),
        ("def def = 1", "reserved word"),
        ("def a = (1 + 2\ndef b = a", "expected `)`"),
        ("def a = 1 + 2) * 3; 4", "found `)`"),
        ("def a = 1;\ndef b = a", "ends none"),
        ("def a = f \\ x -> x", "needs parentheses"),
        ("def a = 1\nf x = x\ndef b = f", "starts with `def`"),
        ("def a x = case x | Cons (P y) z -> y", "only variables"),
        ("def a = let f x = f x in f", "`f` is not defined"),
        ("def a = unsafePrintint 1", "did you mean `unsafePrintInt`"),
    ] {
        let found = errors(text);
        assert!(found.len() == 1 && found[0].contains(words), "{text}: {found:?}");
    }
}

#[test]
fn what_is_flat_takes_no_stack() {
    for (start, piece, end) in [
        ("", "1; ", "1"),
        ("\"", "x", "\""),
        ("", "1 + ", "1"),
        ("Wide", " 1", ""),
        ("if a then 1", " elif a then 1", " else 1"),
        ("", "let x = 1 in ", "x"),
        ("", "\\ x y -> ", "x"),
    ] {
        let text = format!("def a = {start}{}{end}", piece.repeat(20_000));
        assert!(errors(&text).is_empty(), "{piece}");
        assert!(
            Flecha.source().unwrap().json(FILE, &text).is_ok()
                && Flecha.source().unwrap().outline(FILE, &text).is_ok()
        );
    }
}

#[test]
fn nesting_has_a_limit() {
    let nest = |open: &str, close: &str, depth| {
        on_deep_stack(|| errors(&format!("def a = {}a{}", open.repeat(depth), close.repeat(depth))))
    };
    assert!(nest("Cons 1 (", ")", 1000).is_empty());
    for (open, close) in
        [("Cons 1 (", ")"), ("! ", ""), ("!(a) == ", ""), ("\\ x -> let y = x in ", "")]
    {
        let found = nest(open, close, 1001);
        assert!(found.len() == 1 && found[0].contains("nesting is deeper"), "{open}: {found:?}");
    }
}

#[test]
fn an_entry_waits_while_it_is_unfinished() {
    for entry in [
        "def f x =",
        "(1 + + ",
        "\"two",
        "if a then b",
        "let x = 1",
        "a;",
        "case a | B",
        "def f x = a; case x",
    ] {
        assert!(Flecha.source().unwrap().is_unfinished(entry), "{entry}");
    }
    assert!(
        !Flecha.source().unwrap().is_unfinished("def f x = (case x)")
            && !Flecha.source().unwrap().is_unfinished("1 + )")
    );
    assert!(
        Flecha.source().unwrap().could_be_continued("def f x = case x")
            && !Flecha.source().unwrap().could_be_continued("f x")
    );
    assert_eq!(Lang::by_text("-- a comment\ndef main = 1"), Some(Flecha));
}
