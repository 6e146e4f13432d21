//! The calls in progress, as text.

use crate::{FrameId, Machine, excerpt};

impl Machine {
    /// The depth of the innermost call whose code the student wrote. An error in an extern's
    /// stand-in is blamed on its call.
    pub fn depth_in_source(&self) -> usize {
        let is_extern = |&depth: &usize| {
            self.program().function(self.function_of(self.context(depth))).is_extern
        };
        (0..=self.depth()).rev().find(|depth| !is_extern(depth)).unwrap_or_default()
    }

    /// A call with its parameters: `gcd(a = 12, b = 8)`. The code outside functions is its name.
    pub fn describe_call(&self, frame: FrameId) -> String {
        let function = self.program().function(self.function_of(frame));
        let name = excerpt(&function.name, 60);
        if frame == FrameId::TOP {
            return name;
        }
        let parameters = self.scene().frame(frame).parameters().map(|cell| match cell.referent() {
            Some(named) => format!("{} → {} = {}", cell.name(), named.name(), named.text()),
            None => format!("{} = {}", cell.name(), cell.text()),
        });
        format!("{name}({})", excerpt(&parameters.collect::<Vec<_>>().join(", "), 200))
    }

    /// The backtrace's line for the call at `depth`. As in gdb, the innermost is `#0`.
    pub(crate) fn backtrace_line(&self, depth: usize) -> String {
        let program = self.program();
        let mut place = String::new();
        for origin in program.origins(self.pc_at(depth)).rev() {
            place += &program.location(origin.span);
            if origin.level > 0 {
                let name = excerpt(&program.function(origin.author()).name, 60);
                place += &format!(", in {name}, inlined at ");
            }
        }
        format!(
            "#{:<2} {} at {place}",
            self.depth() - depth,
            self.describe_call(self.context(depth))
        )
    }

    /// A line for each call in progress, innermost first. If there are more than `most`, the middle
    /// ones are folded into one line.
    pub fn backtrace(&self, most: usize) -> Vec<String> {
        let calls = self.depth() + 1;
        let (outer, folded) = if calls > most { (most / 3, calls - most) } else { (0, 0) };
        let lines =
            |depths: std::ops::Range<usize>| depths.rev().map(|depth| self.backtrace_line(depth));
        let fold = (folded > 0).then(|| {
            format!("... {folded} more {} ...", if folded == 1 { "call" } else { "calls" })
        });
        lines(outer + folded..calls).chain(fold).chain(lines(0..outer)).collect()
    }
}
