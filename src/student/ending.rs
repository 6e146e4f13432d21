//! How a run of a student's compiler ended: well, with an error that it meant, or by accident.

/// How a process came to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    /// By itself, with this status.
    Status(i32),
    /// By this Unix signal.
    Signal(i32),
    /// It was stopped after this many seconds.
    TimedOut(f64),
    /// It was stopped for printing more than this many bytes.
    Flooded(usize),
    /// It was stopped for starting more than this many processes.
    Forked(usize),
}

/// One run of a student's compiler, and of the program that it made.
#[derive(Clone, Debug)]
pub struct Theirs {
    /// How it ended.
    pub exit: Exit,
    /// Its standard output.
    pub stdout: Vec<u8>,
    /// Its standard error.
    pub stderr: Vec<u8>,
}

/// What the processor raises for a division by zero, which is how native code reports one.
pub(super) const SIGFPE: i32 = 8;

/// Many compilers refuse a program by throwing an exception that nothing catches. These exceptions
/// come from the host language instead: Python's, then Java's, then JavaScript's.
const ACCIDENTS: &[&str] = &[
    "AssertionError",
    "AttributeError",
    "FileNotFoundError",
    "ImportError",
    "IndexError",
    "KeyError",
    "MemoryError",
    "ModuleNotFoundError",
    "NotImplementedError",
    "RecursionError",
    "RuntimeError",
    "UnboundLocalError",
    "ZeroDivisionError",
    "ClassCastException",
    "EmptyStackException",
    "NoSuchElementException",
    "NullPointerException",
    "OutOfBoundsException",
    "StackOverflowError",
    "RangeError",
    "ReferenceError",
];

impl Theirs {
    /// The signal that ended it, or that ended the last command of its shell script.
    pub(super) fn signal(&self) -> Option<i32> {
        match self.exit {
            Exit::Signal(signal) => Some(signal),
            Exit::Status(status @ 129..=159) => Some(status - 128),
            _ => None,
        }
    }

    /// What became of it, if that was no decision of its own. An exception whose message holds
    /// `error_text` is one.
    pub(super) fn crash(&self, error_text: Option<&str>) -> Option<String> {
        if let Some(signal) = self.signal() {
            return Some(format!("it was ended by {}", signal_name(signal)));
        }
        match self.exit {
            Exit::Status(0) => None,
            Exit::Status(126 | 127) => Some("its script could not start a command".to_owned()),
            // Windows gives a fault's code as the status.
            Exit::Status(status) if status.cast_unsigned() >> 28 == 0xC => {
                Some(format!("it was ended by the fault {status:#X}"))
            }
            _ => {
                let stderr = String::from_utf8_lossy(&self.stderr);
                let (name, message) = accident(&stderr)?;
                let is_meant = error_text.is_some_and(|text| mentions(message, text) > 0);
                (!is_meant).then(|| format!("it was ended by an uncaught {name}"))
            }
        }
    }

    /// How often `text` is in what it printed, on either stream.
    pub(super) fn mentions(&self, text: &str) -> usize {
        let streams = [&self.stdout, &self.stderr];
        streams.iter().map(|bytes| mentions(&String::from_utf8_lossy(bytes), text)).sum()
    }
}

/// How often `text` is in `output`, in capitals or not.
pub(super) fn mentions(output: &str, text: &str) -> usize {
    output.to_lowercase().matches(&text.to_lowercase()).count()
}

fn signal_name(signal: i32) -> String {
    // These have the same numbers on every Unix.
    let name = match signal {
        4 => "an illegal instruction",
        6 => "abort",
        SIGFPE => "an arithmetic fault",
        9 => "kill",
        11 => "a segmentation fault",
        _ => return format!("signal {signal}"),
    };
    format!("signal {signal} ({name})")
}

/// The name and the message of the exception or panic in `stderr`, unless it was thrown on purpose.
fn accident(stderr: &str) -> Option<(&str, &str)> {
    if let Some((_, message)) = stderr.split_once(" panicked at ").or(stderr.split_once("panic: "))
    {
        return Some(("panic", message));
    }
    if let Some((_, traceback)) = stderr.rsplit_once("Traceback (most recent call last):\n") {
        // The frames are indented, and the innermost comes last, with its line of source if it has one.
        let (name, message) = exception(traceback.lines().find(|line| !line.starts_with(' '))?);
        let source = traceback.rsplit("  File \"").next()?.lines().nth(1)?;
        let is_raised = !source.starts_with(' ') || source.contains("raise ");
        return (!is_raised || ACCIDENTS.contains(&name)).then_some((name, message));
    }
    // Java and JavaScript put the frames after the exception.
    let (before, _) = stderr.split_once("\n\tat ").or(stderr.split_once("\n    at "))?;
    let (name, message) = exception(before.lines().last()?);
    let is_accident = ACCIDENTS.iter().any(|accident| name.ends_with(accident))
        || message.starts_with("Cannot read prop");
    is_accident.then_some((name, message))
}

/// Splits `... some.module.Name: message`.
fn exception(line: &str) -> (&str, &str) {
    let (path, message) = line.split_once(": ").unwrap_or((line, ""));
    (path.rsplit(['.', ' ']).next().unwrap_or(path), message)
}

#[test]
fn an_exception_that_was_thrown_on_purpose_is_no_accident() {
    let python = |source: &str, last: &str| {
        format!(
            "Traceback (most recent call last):\n  File \"m.py\", line 3, in f\n{source}{last}\n"
        )
    };
    let java =
        |what: &str| format!("Exception in thread \"main\" {what}\n\tat Main.f(Main.java:3)");
    for (stderr, name) in [
        (python("    raise TypeError('mismatch')\n", "TypeError: mismatch"), None),
        (python("", "cube.SemanticError: no x"), None),
        (python("    return a + b\n           ~~^~~\n", "TypeError: bad"), Some("TypeError")),
        (python("", "KeyError: 'x'"), Some("KeyError")),
        (java("java.lang.RuntimeException: mismatch"), None),
        (java("java.lang.NullPointerException"), Some("NullPointerException")),
        ("TypeError: Cannot read properties of null\n    at f (m.js)".into(), Some("TypeError")),
        ("thread 'main' panicked at src/vm.rs:3:5:\nno cell".into(), Some("panic")),
        ("line 3: KeyError is not declared".into(), None),
    ] {
        assert_eq!(accident(&stderr).map(|(name, _)| name), name, "{stderr}");
    }
}
