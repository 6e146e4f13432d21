//! Stops, in words.

use super::{Debugger, Pause, WhyForm};
use crate::{Notation, QuadId, excerpt};

impl Debugger {
    /// Why it stopped, and what the call returned if that was a `finish`; nothing if it simply arrived.
    pub fn reason(&self, pause: &Pause) -> Vec<String> {
        let returned = self.returned().filter(|_| *pause != Pause::Answered);
        self.cause_of(pause).into_iter().chain(returned).collect()
    }

    fn cause_of(&self, pause: &Pause) -> Vec<String> {
        let machine = &self.machine;
        vec![match pause {
            Pause::Arrived | Pause::Answered => return Vec::new(),
            Pause::Breakpoint(number) => format!("breakpoint {number}"),
            Pause::BadCondition(number, reason) => {
                format!("the condition of breakpoint {number} failed: {reason}")
            }
            Pause::Watchpoint { number, cell, old, new } => {
                let view = self.scene().cell(*cell);
                // Forwards a watchpoint stops after the write, and backwards before it.
                let (verb, absence) = if machine.value(*cell).bits() == new.bits() {
                    ("went", self.stops.absent_before_write)
                } else {
                    ("is about to go", view.value().err())
                };
                let old = absence.map_or_else(|| machine.show_value(*old), |it| it.to_string());
                let (name, new) = (view.name(), machine.show_value(*new));
                format!("watchpoint {number}: {name} {verb} from {old} to {new}")
            }
            Pause::ValueChanged { number, step, expression, old, new } => {
                let verb = if self.now() > *step { "went" } else { "is about to go" };
                let expression = excerpt(expression, 200);
                format!("watchpoint {number}: {expression} {verb} from {old} to {new}")
            }
            Pause::LeftScope(number) => {
                format!("watchpoint {number}: its call has returned, and its cell is gone")
            }
            Pause::Ended => "the program has ended".to_owned(),
            Pause::Start => "this is the start of the run".to_owned(),
            Pause::NeedsInput => "the program is waiting for input".to_owned(),
            Pause::Trapped(trap) => {
                return [format!("run-time error: {}", machine.trap_message(trap))]
                    .into_iter()
                    .chain(machine.trap_details(trap))
                    .chain(machine.trap_help(trap).map(|help| format!("help: {help}")))
                    .collect();
            }
            Pause::TooDeep => return machine.depth_note(),
            Pause::StepLimit => "this is the limit of --max-steps".to_owned(),
            Pause::Interrupted => "interrupted".to_owned(),
        }]
    }

    /// All that line mode says at a stop. One line starts with `step N`, unless this is the answer to `why`.
    pub fn report(&self, pause: &Pause) -> Vec<String> {
        if *pause == Pause::Answered {
            let by_statement = self.why_form() == Some(WhyForm::Statements);
            let causes = if by_statement { self.why_by_statement() } else { self.why() };
            return causes
                .iter()
                .map(|cause| format!("{}- {}", "  ".repeat(cause.indent), cause.text))
                .collect();
        }
        let mut lines = self.reason(pause);
        lines.push(format!(
            "step {}, {}",
            self.now(),
            self.describe_quad(self.machine.pc(), self.origin())
        ));
        lines.push(self.source_line(self.machine.depth()));
        lines.extend_from_slice(self.displays());
        lines
    }

    /// `quad 6 (- n 1 t0), fib.ferlu:12 in fib`
    pub(super) fn describe_quad(&self, quad: QuadId, origin: crate::Origin) -> String {
        let program = self.machine.program();

        let name = |function| excerpt(&program.function(function).name, 60);
        let inlined = origin.inlined.map(|inlined| format!("{}, inlined in ", name(inlined)));
        let function = inlined.unwrap_or_default() + &name(origin.function);
        format!(
            "quad {} ({}), {} in {function}",
            program.quad_number(quad),
            program.show_quad(quad, Notation::Names),
            program.location(origin.span)
        )
    }

    /// The line at which the call at `depth` stands, under its number.
    pub(super) fn source_line(&self, depth: usize) -> String {
        let (program, span) = (self.machine.program(), self.origin_at(depth).span);
        numbered(program.line(span), ' ', program.file(span).line(program.line(span)))
    }
}

/// A line of source, as `list` shows it.
pub(super) fn numbered(number: u32, mark: char, text: &str) -> String {
    format!("{mark}{number:>4} | {}", excerpt(text.trim_end(), 200))
}
