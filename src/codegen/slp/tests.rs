use quadrille_vm::{FileId, SourceFile};

use crate::front::slp;

fn compile(text: &str) -> String {
    let tree = slp::syntax(FileId(0), text).unwrap();
    super::compile(&tree, &SourceFile::new("a.slp", text))
}

#[test]
fn the_compiler_follows_the_schemes() {
    let code = compile(
        "{
            bool block(var int n, bool b) {
                int old = n;
                if (b) n = -old; else { block(n, !b); }
                return b == n < 0;
            }
            int x = 1;
            { bool on = true; int x = x + 1; print block(x, on); return; }
        }",
    );
    insta::assert_snapshot!(code);
}

#[test]
fn a_long_run_of_operators_needs_no_stack() {
    let code = compile(&format!("{{ print 0{}; }}", " + 1".repeat(20_000)));
    assert_eq!(code.lines().filter(|line| line.starts_with("add ")).count(), 20_000);
}
