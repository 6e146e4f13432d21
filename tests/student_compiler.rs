//! `quadrille test`, against shell scripts that stand in for students' compilers.
#![cfg(unix)]

mod support;

use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use support::{BINARY, Outcome, ROOT, quadrille_in};

const RIGHT: &str = "program p; main { print(1, 6 / 2.0); } end";
const WRONG: &str = "program p; main { x = 1; } end";

/// Has each construct that a planted bug needs.
const MODEL: &str = "
program model;
var a : int;
    x : float;
int f(n : int) [
    var k : int;
    {
        k = n - 1;
        if (n < 1) { return 1; } else { print(n); };
        return f(n - 1) * 2 + k;
    }
];
main {
    a = 0;
    x = 1.5;
    while (a < 3) do { a = a + 1; };
    print(f(a));
}
end";

/// A folder with `right.patito`, `wrong.patito` and `model.patito`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        desk.write("right.patito", RIGHT);
        desk.write("wrong.patito", WRONG);
        desk.write("model.patito", MODEL);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn test(&self, command: &str, args: &[&str]) -> Outcome {
        quadrille_in(self.0.path(), &[&["test", "--with", command], args].concat(), "")
    }

    /// Tests the compiler that `script` is. There `ours` runs the program as we do.
    fn test_script(&self, script: &str, args: &[&str]) -> Outcome {
        self.write(
            "mine.sh",
            &format!("file=$1\nours() {{ '{BINARY}' run \"$file\"; }}\n{script}"),
        );
        self.test("sh mine.sh {}", args)
    }

    /// The verdicts on the right program and on the wrong one.
    fn verdicts(&self, script: &str, args: &[&str]) -> [String; 2] {
        let files = ["--format", "json", "right.patito", "wrong.patito"];
        let got = self.test_script(script, &[&files, args].concat());
        let verdicts = [0, 1].map(|at| text(&json(&got)["programs"][at]["verdict"]).to_owned());
        assert_eq!(got.status, Some(if verdicts == ["agree"; 2] { 0 } else { 1 }), "{got:?}");
        verdicts
    }
}

fn json(got: &Outcome) -> Value {
    serde_json::from_str(&got.stdout).unwrap_or_else(|_| panic!("{got:?}"))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
fn the_verdicts_are_apart() {
    let desk = Desk::new();
    for (script, args, verdicts) in [
        ("ours", &["--exact"][..], ["agree", "agree"]),
        ("echo 1 3.0", &[], ["agree", "wrongly accepted"]),
        ("echo 1 3.0", &["--exact"], ["wrong output", "wrongly accepted"]),
        ("exit 1", &[], ["wrongly refused", "agree"]),
        ("kill -SEGV $$", &[], ["crashed", "crashed"]),
        ("sleep 60", &["--timeout", "0.2"], ["timed out", "timed out"]),
        ("yes", &[], ["wrong output", "wrong output"]),
        ("echo v1.0; ours", &[], ["wrong output", "agree"]),
        ("echo v1.0; ours", &["--skip", "1"], ["agree", "agree"]),
        ("echo 1; echo -- run; ours", &["--after", "-- run"], ["agree", "agree"]),
        ("ours 2>&1; true", &["--error-text", "not declared"], ["agree", "agree"]),
    ] {
        assert_eq!(desk.verdicts(script, args), verdicts, "{script} {args:?}");
    }
}

#[test]
fn the_report_shows_the_difference_and_the_option_that_may_be_missing() {
    let script = r"printf 'Patito \033[1m1.0\a\n'; ours 2>/dev/null || echo Error >&2";
    let got = Desk::new().test_script(script, &["right.patito", "wrong.patito"]);
    insta::assert_snapshot!(got.stdout);
}

#[test]
fn an_extra_line_in_one_program_is_not_taken_for_a_banner() {
    let script = "[ $file = right.patito ] && echo 0; ours";
    let got = Desk::new().test_script(script, &["right.patito", "model.patito"]);
    assert!(got.stdout.contains("1 agree, 1 wrong") && !got.stdout.contains("banner"), "{got:?}");
}

#[test]
fn a_name_is_one_argument_and_its_input_lies_beside_it() {
    let desk = Desk::new();
    let name = "-a 'b'; $(touch c) {}";
    desk.write(
        &format!("{name}.ferlu"),
        "programa p; variables int: x; principal() { lee(x); escribe(x); }",
    );
    desk.write(&format!("{name}.in"), "42");
    let got = desk.test_script("ours", &["--format", "json", "--", &format!("{name}.ferlu")]);
    assert!(text(&json(&got)["programs"][0]["yours"]["stdout"]).contains("42"), "{got:?}");
    let script = format!("sh -c '\"$0\" run {{}}' '{BINARY}'");
    let through_a_shell = desk.test(&script, &["--", &format!("{name}.ferlu")]);
    assert_eq!((got.status, through_a_shell.status), (Some(0), Some(0)));
    assert!(!desk.path("c").exists());
}

#[test]
fn wrong_usage_is_no_verdict() {
    let desk = Desk::new();
    desk.write("endless.patito", "program p; main { while (1 < 2) do { }; } end");
    for (command, args, says) in [
        ("./nowhere {}", &["right.patito"][..], "cannot run `./nowhere`"),
        ("true", &["right.patito"], "write {}"),
        ("true {} | cat", &["right.patito"], "no shell"),
        ("true {}", &["nowhere.patito"], "cannot read"),
        ("true {}", &["--generate", "5"], "--lang"),
        ("true {}", &["right.patito", "--timeout", "0"], "above 0"),
        ("true {}", &["right.patito", "-o", "wrong.patito"], "cannot make the folder"),
        ("true {}", &["endless.patito", "--timeout", "0.1"], "no program could be compared"),
    ] {
        let got = desk.test(command, args);
        assert!(got.status == Some(2) && got.stderr.contains(says), "{command} {args:?}: {got:?}");
    }
}

#[test]
fn a_compiler_that_cannot_run_twice_at_once_is_not_blamed() {
    // Whichever run takes the lock keeps it until another has failed, or has ended already.
    let script = "mkdir lock || { touch met; kill -ABRT $$; }
        until [ -e met ]; do sleep 0.01; done; rmdir lock; ours";
    assert_eq!(Desk::new().verdicts(script, &["--jobs", "2"]), ["agree", "agree"]);
}

#[cfg(target_os = "linux")]
mod children {
    use std::process::Command;

    use rustix::process::{Pid, Signal, kill_process};

    use super::*;

    /// Starts a child and a daemon, and lists them in `ids`.
    const FORKS: &str = "sleep 60 & echo $! >draft
        (setsid sleep 60 & echo $! >>draft); mv draft ids";

    fn assert_none_is_left(desk: &Desk) {
        let ids = fs::read_to_string(desk.path("ids")).unwrap();
        assert!(!ids.is_empty());
        for id in ids.lines() {
            let stat = fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
            assert!(stat.is_empty() || stat.contains(") Z "), "{stat}");
        }
    }

    #[test]
    fn none_outlives_the_command() {
        for (script, timeout, says) in [
            (format!("{FORKS}; ours"), "30", "1 agree"),
            (format!("{FORKS}; wait"), "1", "limit of 1 s"),
            (
                "for i in $(seq 120); do sleep 60 & echo $! >>ids; done; wait".into(),
                "30",
                "100 processes",
            ),
        ] {
            let desk = Desk::new();
            let got = desk.test_script(&script, &["right.patito", "--timeout", timeout]);
            assert!(got.stdout.contains(says), "{got:?}");
            assert_none_is_left(&desk);
        }
    }

    #[test]
    fn a_signal_clears_them_and_the_scratch_folder_away() {
        let desk = Desk::new();
        desk.write("mine.sh", &format!("{FORKS}; wait"));
        fs::create_dir(desk.path("scratch")).unwrap();
        let mut test = Command::new(BINARY)
            .args(["test", "--with", "sh mine.sh {}", "right.patito"])
            .current_dir(desk.0.path())
            .env("TMPDIR", desk.path("scratch"))
            .spawn()
            .unwrap();
        while !desk.path("ids").exists() {
            assert!(test.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        kill_process(Pid::from_child(&test), Signal::TERM).unwrap();
        test.wait().unwrap();
        assert_none_is_left(&desk);
        assert_eq!(fs::read_dir(desk.path("scratch")).unwrap().count(), 0);
    }
}

/// `count` generated programs find `bug`, and the saved one is short and shows it again.
fn assert_found(bug: &str, count: &str, verdict: &str) {
    let desk = Desk::new();
    let command = format!("sh '{ROOT}/tests/student/stand_in.sh' '{BINARY}' {bug} {{}}");
    let args = ["./model.patito", "--generate", count, "-o", "found", "--format", "json"];
    let report = json(&desk.test(&command, &args));
    let [shrunk] = &report["shrunk"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_eq!(shrunk["verdict"], verdict);

    let file = text(&shrunk["file"]);
    let source = fs::read_to_string(desk.path(file)).unwrap();
    assert!(source.lines().count() <= 15, "{source}");
    let [ours, yours] = ["ours", "yours"].map(|it| fs::read(desk.path(file).with_extension(it)));
    assert_ne!(ours.unwrap(), yours.unwrap());
    assert!(desk.test(&command, &[file]).stdout.ends_with(&format!("1 program: 1 {verdict}\n")));
}

#[test]
fn a_minus_that_groups_to_the_right_is_found() {
    assert_found("minus-groups-right", "20", "wrong output");
}

#[test]
fn less_taken_for_at_most_is_found() {
    assert_found("less-is-at-most", "20", "wrong output");
}

#[test]
fn a_local_that_calls_share_is_found() {
    assert_found("shared-locals", "20", "wrong output");
}

#[test]
fn a_missing_type_check_is_found() {
    assert_found("no-check-of-assignments", "60", "wrongly accepted");
}

#[test]
fn nothing_is_found_in_quadrille_itself() {
    let desk = Desk::new();
    for lang in ["patito", "ferlu", "tds", "slp"] {
        let samples = format!("{ROOT}/samples/{lang}");
        let got = desk.test_script("ours", &[&samples, "--generate", "10", "--exact"]);
        assert!(got.status == Some(0) && !got.stdout.contains("skipped"), "{got:?}");
    }
}
