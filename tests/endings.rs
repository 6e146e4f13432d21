//! However a command ends, it leaves no panic, half-written file, scratch file, child or raw terminal.
//!
//! No test guesses how far a command has got: each waits for a sign of that, such as its output.
#![cfg(target_os = "linux")]

mod support;

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use support::terminal::Terminal;

const ENDLESS: &str =
    "program { void print(integer n) extern; void main() { while (true) { print(1); } } }";
const READS: &str = "program { integer get_int() extern; void main() { get_int(); } }";
const SHORT: &str = "program { void print(integer n) extern; void main() { print(1); } }";

/// Each takes an output's name after it.
const WRITERS: &[&str] = &[
    "emit x86 short.tds -o",
    "trace short.tds --format html -o",
    "handout short.tds --format html -o",
    "c-tds -target assembly short.tds -o",
    "check --lang slp short.tds --log",
];

const SIGNALS: [Signal; 3] = [Signal::INT, Signal::TERM, Signal::HUP];

/// A folder to work in, which is the temporary folder too.
struct Desk(tempfile::TempDir);

impl Desk {
    const FILES: [(&str, &str); 4] = [
        ("endless.tds", ENDLESS),
        ("old", "as it was"),
        ("reads.tds", READS),
        ("short.tds", SHORT),
    ];

    fn new() -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        Desk::FILES
            .iter()
            .for_each(|(name, text)| fs::write(desk.path().join(name), text).unwrap());
        desk
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    /// `quadrille LINE`, from a shell that has first run `setup`.
    fn after(&self, setup: &str, line: &str) -> Command {
        // Whoever runs the tests may be ignoring some signals.
        let mut command = Command::new("env");
        command.args(["--default-signal", "sh"]);
        command.args(["-c", &format!("{setup}\nexec \"$0\" {line}"), support::BINARY]);
        command.current_dir(self.path()).env("TMPDIR", self.path()).process_group(0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn start(&self, line: &str) -> Child {
        self.after("", line).spawn().unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn assert_untouched(&self, line: &str) {
        assert_eq!(self.names(), Desk::FILES.map(|file| file.0), "{line}");
        for (name, text) in Desk::FILES {
            assert_eq!(fs::read_to_string(self.path().join(name)).unwrap(), text, "{line}");
        }
    }

    /// Checks that `line` exits with 2, says `words`, and changes nothing.
    fn assert_refuses(&self, setup: &str, line: &str, words: &str) {
        let done = self.after(setup, line).spawn().unwrap().wait_with_output().unwrap();
        let said = String::from_utf8_lossy(&done.stderr);
        assert!(done.status.code() == Some(2) && said.contains(words), "{line}: {done:?}");
        self.assert_untouched(line);
    }

    /// Sends `signal` to `child`, or to its group as a terminal would, and checks how it ends.
    fn assert_ends(&self, mut child: Child, signal: Signal, to_group: bool, line: &str) {
        let _still_open = child.stdin.take();
        let send = if to_group { kill_process_group } else { kill_process };
        send(Pid::from_child(&child), signal).unwrap();
        // The pipes reach their ends only once every process that it started is gone.
        let done = child.wait_with_output().unwrap();
        assert_eq!(done.status.signal(), Some(signal.as_raw()), "{line}");
        assert_eq!(String::from_utf8_lossy(&done.stderr), "", "{line}");
        self.assert_untouched(line);
    }
}

/// The `lines`, without those that need a C compiler if there is none.
fn possible<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    let is_native = |line: &str| line.contains("--native") || line.starts_with("build");
    lines.iter().copied().filter(|line| !is_native(line) || support::can_run_native()).collect()
}

/// Each prints something, given this standard input.
fn printers() -> Vec<&'static str> {
    possible(&[
        "run endless.tds",
        "run --native endless.tds",
        "emit quads short.tds",
        "trace endless.tds",
        "handout short.tds",
        "c-tds -debug short.tds",
        "debug short.tds <<END\nstep\nEND",
        "<<END\n6 * 7\nEND",
        "samples",
        "completions bash",
        "man",
        "--help",
    ])
}

fn wait_for_output(child: &mut Child) {
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let desk = Desk::new();
    for line in printers() {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let done = desk.after("", line).stdout(writer).output().unwrap();
        assert!(done.status.success() && done.stderr.is_empty(), "{line}: {done:?}");
        desk.assert_untouched(line);
    }
}

#[test]
fn a_full_disk_is_an_error_wherever_the_output_goes() {
    let desk = Desk::new();
    for line in printers() {
        desk.assert_refuses("exec >/dev/full", line, "cannot write the output");
    }
    for line in possible(&[WRITERS, &["build short.tds -o"]].concat()) {
        desk.assert_refuses("", &format!("{line} /dev/full"), "cannot write /dev/full: no space");
    }
    let done = desk.after("exec 2>/dev/full", "check --lang slp short.tds").output().unwrap();
    assert_eq!(done.status.code(), Some(1));
}

#[test]
fn a_file_that_cannot_be_finished_stays_as_it_was() {
    let desk = Desk::new();
    for line in WRITERS {
        desk.assert_refuses(
            "ulimit -f 0",
            &format!("{line} old"),
            "cannot write old: file too large",
        );
    }
    for line in possible(&["build short.tds -o old", "run --native short.tds"]) {
        desk.assert_refuses("ulimit -f 0", line, "cannot write to the temporary");
    }
    // Not from a here-document, which may be a file itself.
    let mut repl = desk.after("ulimit -f 0", "").spawn().unwrap();
    repl.stdin.take().unwrap().write_all(b"integer x = 1;\n:save! old\n").unwrap();
    let said = repl.wait_with_output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&said).contains("cannot write old: file too large"));
    desk.assert_untouched(":save!");
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    let desk = Desk::new();
    fs::set_permissions(desk.path().join("old"), fs::Permissions::from_mode(0o444)).unwrap();
    for line in possible(&[WRITERS, &["build short.tds -o"]].concat()) {
        // Not even root can make a file in /proc.
        for place in ["/proc/out", "nowhere/out", ".", "old"] {
            desk.assert_refuses("", &format!("{line} {place}"), &format!("cannot write {place}: "));
        }
    }
    desk.assert_refuses("TMPDIR=/proc", "run --native short.tds", "name another place in TMPDIR");
}

#[test]
fn an_output_never_replaces_an_input() {
    let (desk, maps) = (Desk::new(), tempfile::tempdir().unwrap());
    let [map, link] = ["map.toml", "link"].map(|name| maps.path().join(name).display().to_string());
    fs::write(&map, "global.int = [0, 99]").unwrap();
    std::os::unix::fs::symlink(desk.path().join("short.tds"), &link).unwrap();
    let refuses = |line: &str| desk.assert_refuses("", line, "is an input, and would be lost");
    for line in [WRITERS, &["build short.tds -o"]].concat() {
        refuses(&format!("{line} ./short.tds"));
        refuses(&format!("{line} '{link}'"));
        refuses(&format!("--map '{map}' {line} '{map}'"));
        refuses(&format!("{line} old < old"));
    }
    refuses("trace short.tds --input old -o old");
    refuses("handout short.tds --input old -o old");
    refuses("build short.tds old -o old");
    refuses(&format!("--map '{map}' <<END\n1\n:save! {map}\nEND"));
    assert_eq!(fs::read_to_string(&map).unwrap(), "global.int = [0, 99]");
}

#[test]
fn a_signal_ends_a_run() {
    let desk = Desk::new();
    let lines = possible(&[
        "run endless.tds",
        "run --native endless.tds",
        "trace endless.tds --to 1000000000000 --format csv",
        "debug endless.tds <<END\ncontinue\nEND",
        "<<END\n:load endless.tds\nEND",
        "<<END\n:debug while (true) { print_int(1); }\ncontinue\nEND",
    ]);
    for line in lines {
        for (signal, to_group) in SIGNALS.into_iter().zip([true, false, true]) {
            let mut child = desk.start(line);
            wait_for_output(&mut child);
            desk.assert_ends(child, signal, to_group, line);
        }
    }
}

/// Reading the output shows that it was sent; its end shows that the executable is gone.
#[test]
fn a_program_that_prints_and_then_loops_is_heard_and_dies_with_us() {
    let text =
        "program { void print(integer n) extern; void main() { print(7); while (true) {} } }";
    let desk = Desk::new();
    for line in possible(&["run -", "run --native -", "run --native -O -"]) {
        let mut child = desk.start(line);
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        wait_for_output(&mut child);
        while desk.names().len() > Desk::FILES.len() {
            std::thread::yield_now();
        }
        desk.assert_ends(child, Signal::KILL, false, line);
    }
}

#[test]
fn a_signal_removes_a_draft() {
    let desk = Desk::new();
    // One is at work, and one waits for input.
    for line in
        ["trace endless.tds --to 1000000000000 --format csv -o old", "trace reads.tds -o old"]
    {
        for signal in SIGNALS {
            // The limit keeps a test that fails from filling the disk.
            let mut child = desk.after("ulimit -f 2000000", line).spawn().unwrap();
            while desk.names().len() == Desk::FILES.len() {
                assert!(child.try_wait().unwrap().is_none());
                std::thread::yield_now();
            }
            desk.assert_ends(child, signal, false, line);
        }
    }
}

#[test]
fn a_signal_ends_a_compile() {
    let desk = Desk::new();
    let long = format!("program {{ void main() {{ integer x = 0; {}", "x = x + 1;".repeat(100_000));
    for line in
        ["run -", "check -", "build - -o old", "emit quads - -o old", "handout - -o old", ""]
    {
        for signal in SIGNALS {
            let mut child = desk.start(line);
            // More than a pipe holds, so it is at work; and with no end, so it cannot have finished.
            child.stdin.as_mut().unwrap().write_all(long.as_bytes()).unwrap();
            desk.assert_ends(child, signal, false, line);
        }
    }
}

#[test]
fn a_signal_ends_the_c_compiler_and_what_it_started() {
    let (desk, tools) = (Desk::new(), tempfile::tempdir().unwrap());
    let [cc, fifo] = ["cc", "fifo"].map(|name| tools.path().join(name));
    fs::write(&cc, "touch \"$TMPDIR/cc.s\"; sleep 600 > \"$FIFO\"; true").unwrap();
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    for line in possible(&["build short.tds -o old", "run --native short.tds"]) {
        for signal in SIGNALS {
            let mut command = desk.after("", line);
            command.env("CC", format!("sh {}", cc.display())).env("FIFO", &fifo);
            let child = command.spawn().unwrap();
            // It opens once the grandchild has its other end, and ends when that is gone.
            let mut grandchild = File::open(&fifo).unwrap();
            desk.assert_ends(child, signal, false, line);
            assert_eq!(grandchild.read(&mut [0]).unwrap(), 0);
        }
    }
}

#[test]
fn under_nohup_a_hangup_is_ignored() {
    let desk = Desk::new();
    let mut child = desk.after("trap '' HUP", "run endless.tds").spawn().unwrap();
    wait_for_output(&mut child);
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut vec![0; 1 << 20]).unwrap();
    desk.assert_ends(child, Signal::TERM, false, "nohup");
}

#[test]
fn ctrl_c_still_reports_the_statistics() {
    let desk = Desk::new();
    let mut child = desk.start("run --stats endless.tds");
    wait_for_output(&mut child);
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.signal(), Some(Signal::INT.as_raw()));
    assert!(String::from_utf8_lossy(&done.stderr).contains("quads"));
}

#[test]
fn a_signal_gives_the_terminal_back() {
    let screen = || {
        let mut terminal = Terminal::open(&["debug", "--sample", "fib"], 80, 24);
        terminal.expect("step 0");
        terminal
    };
    let prompt = || {
        let mut terminal = Terminal::open(&[], 80, 24);
        terminal.until("a prompt", |screen| screen.bracketed_paste());
        terminal
    };
    let screen_from_prompt = || {
        let mut terminal = prompt();
        terminal.press(":debug 6 * 7\r");
        terminal.expect("? help");
        terminal
    };
    let opens: [&dyn Fn() -> Terminal; 3] = [&screen, &prompt, &screen_from_prompt];
    let cases = opens.into_iter().flat_map(|open| [(open, Signal::TERM), (open, Signal::HUP)]);
    for (open, signal) in cases.chain([(opens[0], Signal::INT)]) {
        let mut terminal = open();
        assert!(terminal.is_raw());
        let process = Pid::from_raw(terminal.child.process_id().unwrap().cast_signed()).unwrap();
        kill_process(process, signal).unwrap();
        assert_ne!(terminal.finish(), 0);
        let screen = terminal.parser.screen();
        assert!(!terminal.is_raw() && !screen.alternate_screen() && !screen.hide_cursor());
        assert!(!screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    }
}

#[test]
fn ctrl_c_only_pauses_the_line_debugger_in_a_terminal() {
    let desk = Desk::new();
    let mut terminal = Terminal::open_in(desk.path(), &["debug", "--batch", "endless.tds"], 80, 24);
    terminal.expect("(quadrille)");
    terminal.press("continue\r");
    terminal.expect("1\n1\n1\n");
    terminal.press("\x03");
    terminal.expect("interrupted");
    terminal.press("quit\r");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn a_script_with_a_bad_command_goes_on_and_then_fails() {
    let got = support::quadrille(&["debug", "--sample", "fib"], "stpe\nprint 6 * 7\n");
    assert_eq!((got.status, got.stdout.as_str()), (Some(2), "6 * 7 = 42\n"));
}

#[test]
fn warnings_about_the_users_own_c_are_shown() {
    let desk = Desk::new();
    fs::write(desk.path().join("mine.c"), "#warning look here\nint unused;\n").unwrap();
    for line in possible(&["build short.tds mine.c", "run --native short.tds mine.c"]) {
        let done = desk.start(line).wait_with_output().unwrap();
        assert!(
            done.status.success() && String::from_utf8_lossy(&done.stderr).contains("look here")
        );
    }
}

#[test]
fn a_descriptor_is_written_to_and_not_replaced() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("/dev/stderr", desk.path().join("link")).unwrap();
    let run = |setup, line: &str| {
        fs::write(desk.path().join("old"), "before\n").unwrap();
        let done = desk.after(setup, line).output().unwrap();
        (done.status.code(), fs::read_to_string(desk.path().join("old")).unwrap())
    };
    let (_, listing) = run("exec >>old", "emit quads short.tds");
    for (setup, name) in [
        ("exec 2>>old", "/dev/stderr"),
        ("exec 2>>old", "link"),
        ("exec >old; echo before", "/dev/fd/1"),
        ("exec 7>>old", "/proc/self/fd/7"),
    ] {
        let got = run(setup, &format!("emit quads short.tds -o {name}"));
        assert_eq!(got, (Some(0), listing.clone()), "{name}");
    }
    assert_eq!(
        run("exec 7<old", "emit quads short.tds -o /dev/fd/7"),
        (Some(2), "before\n".into())
    );
    let (status, log) = run("exec 2>>old", "<<END\ninteger x = 1;\n:save /dev/stderr\nEND");
    assert!(status == Some(0) && log.starts_with("before\n") && log.contains("integer x"), "{log}");
}

#[test]
fn links_are_followed_and_kept() {
    let desk = Desk::new();
    let path = |name| desk.path().join(name);
    fs::create_dir(path("in")).unwrap();
    for (link, to) in [("in/dangling", "../new"), ("loop", "loop")] {
        std::os::unix::fs::symlink(to, path(link)).unwrap();
    }
    fs::hard_link(path("old"), path("twin")).unwrap();
    fs::hard_link(path("short.tds"), path("source")).unwrap();
    let emit = |to| desk.after("", &format!("emit quads short.tds -o {to}")).output().unwrap();
    let listing = emit("-").stdout;
    for (name, other_name) in [("in/dangling", "new"), ("twin", "old")] {
        assert!(emit(name).status.success());
        assert_eq!(fs::read(path(other_name)).unwrap(), listing);
    }
    assert_eq!([emit("loop").status.code(), emit("source").status.code()], [Some(2); 2]);
    assert!(path("in/dangling").is_symlink() && path("loop").is_symlink());
}

/// Only the superuser can set this up, by running the command as somebody else.
#[test]
fn it_is_the_file_that_gives_leave_to_write_and_not_its_folder() {
    use std::os::unix::fs::MetadataExt;
    if !rustix::process::geteuid().is_root() {
        return eprintln!("skipped: it needs a second user");
    }
    let desk = Desk::new();
    let [old, binary] = ["old", "quadrille"].map(|name| desk.path().join(name));
    // Another process copies it: a child of ours could inherit it open, and then it would not run.
    assert!(Command::new("cp").arg(support::BINARY).arg(&binary).status().unwrap().success());
    for (folder, file, is_written) in
        [(0o777, 0o644, false), (0o755, 0o666, true), (0o777, 0o666, true), (0o1777, 0o666, true)]
    {
        let long = "as it was\n".repeat(1000);
        fs::write(&old, &long).unwrap();
        fs::set_permissions(desk.path(), fs::Permissions::from_mode(folder)).unwrap();
        fs::set_permissions(&old, fs::Permissions::from_mode(file)).unwrap();
        let mut command = Command::new(&binary);
        command.args(["emit", "quads", "--sample", "fib", "-o", "old"]).current_dir(desk.path());
        let done = command.uid(65534).gid(65534).output().unwrap();
        assert_eq!(done.status.success(), is_written, "{folder:o} {file:o}: {done:?}");
        let listing = support::quadrille(&["emit", "quads", "--sample", "fib"], "").stdout;
        assert_eq!(fs::read_to_string(&old).unwrap(), if is_written { listing } else { long });
        assert_eq!(old.metadata().unwrap().uid(), 0);
    }
}

#[test]
fn on_the_screen_the_colour_flag_wins_over_no_color() {
    for (when, has_colour) in [("always", true), ("auto", false)] {
        let args = ["debug", "--sample", "fib", "--color", when];
        let mut terminal =
            Terminal::open_with(support::ROOT.as_ref(), &args, &[("NO_COLOR", "1")], 80, 24);
        terminal.expect("step 0");
        terminal.until("bold, and colour if it was asked for", |screen| {
            let cells: Vec<_> = (0..24 * 80).filter_map(|n| screen.cell(n / 80, n % 80)).collect();
            let is_coloured = cells.iter().any(|cell| cell.fgcolor() != vt100::Color::Default);
            cells.iter().any(|cell| cell.bold()) && is_coloured == has_colour
        });
    }
}
