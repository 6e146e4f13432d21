//! The shell for a web page. The page sends a request in JSON, and gets an answer in JSON; their
//! shapes are in `page/protocol.ts`.
//!
//! `terminal` is the REPL and the screens, as a terminal's keys and escape codes. `tools` serves the
//! editor and the downloads, and keeps no state. Only `exports` is special to WebAssembly, so all
//! the rest is tested natively.
//!
//! Invariant: nothing here waits. A page cannot block, so work is done in slices.

#[cfg(target_family = "wasm")]
mod exports;
mod limits;
mod project;
mod request;
mod terminal;
#[cfg(test)]
mod tests;
mod tools;

use serde_json::{Value, json};

use request::{Fields, Outcome};
use terminal::Terminal;

/// Gives the time in milliseconds, from any start.
pub type Clock = fn() -> f64;

/// All that one instance of the module remembers.
pub struct Shell {
    clock: Clock,
    terminal: Option<Terminal>,
}

impl Shell {
    /// One whose terminal has not been started.
    pub fn new(clock: Clock) -> Shell {
        Shell { clock, terminal: None }
    }

    /// The answer to `request`, or `{"error": ...}`.
    pub fn answer(&mut self, request: &[u8]) -> String {
        let request = serde_json::from_slice(request)
            .map_err(|error| format!("the request cannot be read: {error}"));
        let answer = request.and_then(|request| self.serve(Fields(&request)));
        answer.unwrap_or_else(|error| json!({ "error": limits::with_pointer(error) })).to_string()
    }

    fn serve(&mut self, request: Fields<'_>) -> Outcome<Value> {
        match request.text("op") {
            "about" => Ok(tools::about()),
            "decode" => tools::decode(request),
            "tokens" => tools::tokens(&request.project()),
            "check" => tools::check(&request.project()),
            "make" => tools::make(request),
            "compare" => tools::compare(request),
            "run" => tools::run(request),
            "start" => self.terminal.insert(Terminal::start(request, self.clock)).serve(request),
            op => match &mut self.terminal {
                Some(terminal) => terminal.serve(request),
                None => Err(format!("`{op}` is no tool, and the terminal has not been started")),
            },
        }
    }
}
