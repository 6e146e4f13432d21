//! The command line's contract: streams, exit status, files and limits.

mod support;

use support::{can_run_native, quadrille};

fn tds(body: &str) -> String {
    format!("program {{\nvoid print(integer n) extern;\n{body}\n}}\n")
}

#[test]
fn the_repl_prints_values_with_their_types() {
    let got = quadrille(&[], "integer x = 6;\nx * 7\n");
    assert_eq!(
        (got.status, got.stdout.as_str(), got.stderr.as_str()),
        (Some(0), "42 : integer\n", "")
    );
}

#[test]
fn an_entry_that_fails_changes_nothing() {
    let got = quadrille(&[], "integer x = 6;\ninteger y = 1; x = 7; y = x / 0;\nx\ny\n");
    assert_eq!((got.status, got.stdout.as_str()), (Some(1), "6 : integer\n"));
    assert!(
        got.stderr.contains("division by zero") && got.stderr.contains("Undeclared identifier: y"),
        "{got:?}"
    );
}

#[test]
fn a_run_time_error_shows_its_line_its_values_and_the_calls() {
    let program = tds(
        "integer share(integer total, integer people) { return total / people; }\nvoid main() { print(1); print(share(12, 0)); }",
    );
    let got = quadrille(&["run", "-"], program);
    assert_eq!((got.status, got.stdout.as_str()), (Some(3), "1\n"));
    insta::assert_snapshot!(got.stderr);
}

#[test]
fn endless_recursion_folds_its_backtrace() {
    let got = quadrille(&["run", "--max-memory", "1M", "-"], tds("void main() { main(); }"));
    assert_eq!(got.status, Some(3));
    assert!(
        got.stderr.contains("out of memory")
            && got.stderr.contains("more calls")
            && got.stderr.lines().count() < 30,
        "{got:?}"
    );
}

#[test]
fn the_step_limit_is_exact() {
    let program = tds("void main() { print(1); }");
    assert!(quadrille(&["run", "--stats", "-"], &program).stderr.contains("quads run: 10\n"));
    assert_eq!(quadrille(&["run", "--max-steps", "10", "-"], &program).status, Some(0));
    assert_eq!(quadrille(&["run", "--max-steps", "9", "-"], &program).status, Some(4));
}

#[test]
fn long_sums_work_and_deep_nesting_is_refused() {
    let sum = tds(&format!("void main() {{ print(0{}); }}", " + 1".repeat(100_000)));
    assert_eq!(quadrille(&["run", "-"], &sum).stdout, "100000\n");
    if can_run_native() {
        assert_eq!(quadrille(&["run", "--native", "-"], &sum).stdout, "100000\n");
    }
    let nested = |depth| {
        tds(&format!("void main() {{ print({}1{}); }}", "(1 + ".repeat(depth), ")".repeat(depth)))
    };
    assert_eq!(quadrille(&["run", "-"], nested(990)).stdout, "991\n");
    let refused = quadrille(&["run", "-"], nested(100_000));
    assert!(refused.status == Some(1) && refused.stderr.contains("limit of 1000"), "{refused:?}");
}

#[test]
fn wrong_usage_and_missing_files_exit_with_2() {
    for args in [
        &["run", "nowhere.tds"][..],
        &["run", "samples"],
        &["emit", "cmm", "samples/tds/gcd.tds"],
        &["emit", "asm", "samples/tds/gcd.tds"],
        &["emit", "asm", "tests/programs/asm/calls.asm"],
        &["emit", "quads"],
        &["dance"],
    ] {
        let got = quadrille(args, "");
        assert!(
            got.status == Some(2) && got.stdout.is_empty() && !got.stderr.is_empty(),
            "{args:?}: {got:?}"
        );
    }
}

#[test]
fn stack_code_reports_its_memory_once_it_halts() {
    let stats = |code: &str| quadrille(&["run", "--stats", "-"], code).stderr;
    let said = stats("pushb $t0 subi $sp $sp 100 addi $sp $sp 100 popb $t0 halt");
    assert!(said.ends_with("Your program used 103/10000 bytes of memory. (1.03 %)\n"), "{said}");
    assert!(!stats("popb $t0 halt").contains("Your program used"));
}

#[test]
fn stats_and_the_profile_count_exactly() {
    let down = ".function down(n)\n> n 0 t0\nGotoF t0 out\nERA down\n- n 1 t1\nPARAM t1\nGOSUB down\n\
                out: ENDFUNC\n.main\nERA down\nPARAM 999\nGOSUB down\nEND";
    let said = quadrille(&["run", "--stats", "--profile", "-"], down).stderr;
    for line in [
        "quads run: 7001",
        "deepest stack: 1000",
        "collections: 0",
        " 6996   99.9%   1000  down(n)",
        " 1000   14.3%      2  > n 0 t0",
        "  999   14.3%      4  ERA down",
    ] {
        assert!(said.lines().any(|said| said == line), "no `{line}` in\n{said}");
    }
    let garbage = "top: ALLOC 9 cell\n+ n 1 n\n< n 100 t0\nGotoT t0 top\n.var int n";
    let lists = quadrille(&["run", "--stats", "--lang", "quad", "-"], garbage).stderr;
    assert!(!lists.contains("collections: 0") && !lists.contains(" 0 bytes of heap"), "{lists}");
}

#[test]
fn every_command_has_examples_completions_and_a_part_in_the_man_page() {
    let output = |args: &[&str]| quadrille(args, "").stdout;
    let (help, page, script) =
        (output(&["-h"]), output(&["man"]), output(&["completions", "fish"]));
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !name.is_empty())
        .take_while(|&name| name != "help")
        .collect();
    assert!(commands.contains(&"run") && commands.contains(&"man"));
    for name in commands {
        assert!(output(&[name, "--help"]).contains(&format!("Examples:\n  quadrille {name}")));
        assert!(script.contains(&format!("-a \"{name}\"")), "{name}");
        assert!(page.contains(&format!(".SH \"QUADRILLE {}\"", name.to_uppercase())), "{name}");
    }
}

#[test]
fn a_file_alone_opens_the_debugger() {
    let file = "samples/tds/gcd.tds";
    let expected = quadrille(&["debug", "-O", file], "continue");
    assert!(expected.stdout.contains("12\n"), "{expected:?}");
    for args in
        [&["-O", file][..], &[file, "--batch", "-O"], &["--batch", "--lang", "tds", "-O", file]]
    {
        assert_eq!(quadrille(args, "continue"), expected, "{args:?}");
    }
    assert!(quadrille(&["--sample", "gcd"], "continue").stdout.starts_with("12\n"));
    assert!(quadrille(&[file, "--bach"], "").stderr.contains("'--batch'"));
    assert!(quadrille(&["--batch", file, "--odd"], "").stderr.contains("'--odd' found"));
}

#[test]
fn a_commands_name_is_never_taken_for_a_file() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["samples", "run", "mine"] {
        std::fs::write(folder.path().join(name), tds("void main() { print(77); }")).unwrap();
    }
    let run = |args: &[&str]| support::quadrille_in(folder.path(), args, "continue");
    assert!(run(&["mine"]).stdout.starts_with("77\n"));
    assert!(run(&["samples"]).stdout.contains("gcd.tds"));
    for args in [&["run", "--batch"][..], &["--batch", "run"], &["--batch"]] {
        assert_eq!(run(args).status, Some(2), "{args:?}");
    }
    for args in [&["chek"][..], &["chek", "mine"]] {
        let got = run(args);
        assert!(got.status == Some(2) && got.stderr.contains("'check'"), "{got:?}");
    }
}

/// `cargo install --git` looks in every folder that is not hidden, and refuses to choose.
#[test]
fn only_one_package_has_a_binary() {
    let (mut folders, mut with_binaries) = (vec![std::path::PathBuf::from(support::ROOT)], vec![]);
    while let Some(folder) = folders.pop() {
        if let Ok(manifest) = std::fs::read_to_string(folder.join("Cargo.toml"))
            && (manifest.contains("[[bin]]") || folder.join("src/main.rs").exists())
        {
            with_binaries.push(folder.clone());
        }
        for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_skipped = name.starts_with('.') || name == "target" || name == "node_modules";
            if entry.file_type().unwrap().is_dir() && !is_skipped {
                folders.push(entry.path());
            }
        }
    }
    assert_eq!(with_binaries, [std::path::Path::new(support::ROOT)]);
}

#[test]
fn the_colour_flag_wins_in_help_and_in_errors() {
    for line in ["--color always --help", "run --color=always --no-such"] {
        let got = support::quadrille(&line.split(' ').collect::<Vec<_>>(), "");
        assert!((got.stdout + &got.stderr).contains('\x1b'), "{line}");
    }
}
