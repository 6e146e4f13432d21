//! The debugger in line mode, for scripts and screen readers: a command a line, and plain text back.

use std::io::{self, IsTerminal};

use quadrille::vm::{Debugger, Pause, Reply, printable};

use super::console::{CTRL_C, print, say};
use super::status::{Outcome, Status};

pub fn run(debugger: &mut Debugger) -> Outcome {
    let interactive = io::stdin().is_terminal();
    let (mut last, mut hit_limit) = (String::new(), false);
    if interactive || debugger.is_busy() {
        let pause = carry_out(debugger)?;
        print_lines(&debugger.report(&pause))?;
    }
    loop {
        if interactive {
            print("(quadrille) ")?;
        }
        let mut line = String::from_utf8_lossy(&CTRL_C.read_line()).into_owned();
        if line.is_empty() {
            break;
        }
        // As in gdb, Enter alone moves again.
        if interactive && line.trim().is_empty() {
            line = last.clone();
        }
        last.clear();
        match debugger.execute(&line) {
            Ok(Reply::Quit) => break,
            Ok(Reply::Text(lines)) => print_lines(&lines)?,
            Ok(_) => {
                let pause = carry_out(debugger)?;
                print_lines(&debugger.report(&pause))?;
                match pause {
                    Pause::NeedsInput => print(
                        "give it a line with `input TEXT`, or start again with --input FILE\n",
                    )?,
                    Pause::Interrupted if !interactive => return Err(Status::Interrupted.into()),
                    Pause::StepLimit => hit_limit = true,
                    Pause::Ended | Pause::Answered => {}
                    _ => last = line,
                }
            }
            Err(message) => say(&format!("error: {message}\n")),
        }
    }
    if hit_limit { Err(Status::StepLimit.into()) } else { Ok(()) }
}

fn print_lines(lines: &[String]) -> Outcome {
    print(&lines.iter().map(|line| format!("{line}\n")).collect::<String>())
}

/// Works until the debugger pauses, and shows what the program prints on the way forwards.
fn carry_out(debugger: &mut Debugger) -> Outcome<Pause> {
    let (mut shown, mut line_is_open) = (debugger.machine().bytes_written(), false);
    loop {
        let pause = debugger.advance();
        let output = debugger.output();
        let fresh = output
            .bytes()
            .get(shown.saturating_sub(output.dropped()) as usize..)
            .unwrap_or_default();
        if !fresh.is_empty() {
            if output.dropped() > shown {
                print(&format!("[{} bytes of output are left out]\n", output.dropped() - shown))?;
            }
            let lines: Vec<_> = String::from_utf8_lossy(fresh).split('\n').map(printable).collect();
            print(&lines.join("\n"))?;
            (shown, line_is_open) = (debugger.machine().bytes_written(), !fresh.ends_with(b"\n"));
        }
        if let Some(pause) = pause {
            return print(if line_is_open { "\n" } else { "" }).map(|()| pause);
        }
        if CTRL_C.take() {
            debugger.interrupt();
        }
    }
}
