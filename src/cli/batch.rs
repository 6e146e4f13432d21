//! The debugger in line mode, for scripts and screen readers: a command a line, and plain text back.

use std::io::{self, IsTerminal};

use quadrille::vm::{Debugger, Pause, Reply, printable};

use super::console::{print, say};
use super::script::Script;
use super::signals::CtrlC;
use super::status::{Failure, Outcome, Status};

/// Carries out `script`, to its end or `quit`. Gives the status of the last command that went wrong.
pub fn run(debugger: &mut Debugger, script: &mut Script) -> Outcome<Status> {
    let interactive = io::stdin().is_terminal();
    let (mut last, mut status) = (String::new(), Status::Done);
    if interactive || debugger.is_busy() {
        let pause = carry_out(debugger)?;
        print_lines(&debugger.report(&pause))?;
    }
    loop {
        if interactive {
            print("(quadrille) ")?;
        }
        let line = script.line().map_err(Failure::usage)?;
        let Some(mut line) = line else { break };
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
                    Pause::StepLimit => status = Status::StepLimit,
                    Pause::Ended | Pause::Answered => {}
                    _ => last = line,
                }
            }
            Err(message) => {
                let stray = quadrille::find_lookalike(&line);
                say(&format!("error: {}\n", stray.map_or(message, |stray| stray.message)));
                // Whoever sits at a terminal has seen it, and dealt with it.
                if !interactive {
                    status = Status::Usage;
                }
            }
        }
    }
    Ok(status)
}

fn print_lines(lines: &[String]) -> Outcome {
    print(&lines.iter().map(|line| format!("{line}\n")).collect::<String>())
}

/// Works until the debugger pauses, and shows what the program prints on the way forwards.
fn carry_out(debugger: &mut Debugger) -> Outcome<Pause> {
    let _ctrl_c = CtrlC::asks();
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
        if CtrlC::take() {
            debugger.interrupt();
        }
    }
}
