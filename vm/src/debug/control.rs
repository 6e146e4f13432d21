//! Steering a run, beyond the plain motions: selecting a call, running to a place, starting again
//! and giving input.

use super::{CodeLocation, DebugError, Debugger, Direction, Motion};
use crate::view::Index;

impl Debugger {
    /// Selects the call at `depth`, where 0 is outside all calls. Names then mean its variables.
    #[doc(hidden)]
    pub fn select_frame(&mut self, depth: usize) -> Result<(), DebugError> {
        let deepest = self.machine.depth();
        if depth > deepest {
            return Err(DebugError::NoSuchFrame { deepest });
        }
        self.selected = depth;
        self.refresh_displays();
        Ok(())
    }

    /// Begins to run forwards to `location`, in whichever call or copy gets there first.
    #[doc(hidden)]
    pub fn run_until(&mut self, location: &CodeLocation) -> Result<(), DebugError> {
        let quads = self.quads_at(location)?;
        self.start(Motion::Continue, Direction::Forward, 1);
        self.stops.set_destinations(&mut self.machine, quads);
        Ok(())
    }

    /// Begins to go to step 0, and forgets every change that the user made.
    #[doc(hidden)]
    pub fn restart(&mut self) {
        if self.timeline.forget_edits() {
            self.timeline.restore(0, &mut self.machine, &mut self.output);
            self.start_new_future();
        }
        self.goto(0);
    }

    /// Gives the program a line of input, or with none the end of its input.
    #[doc(hidden)]
    pub fn feed_line(&mut self, line: Option<&str>) -> Result<(), DebugError> {
        if self.input.is_closed() {
            return Err(DebugError::InputClosed);
        }
        match line {
            Some(line) => self.give_input(format!("{line}\n").as_bytes()),
            None => self.close_input(),
        }
        Ok(())
    }

    /// Forgets what was worked out from steps that will now run differently.
    pub(super) fn start_new_future(&mut self) {
        self.output.forget_future();
        self.index = Index::default();
    }
}
