//! Displays: expressions that are worked out again at every stop.

use super::{DebugError, Debugger};
use crate::printable;

impl Debugger {
    /// A line for each `display`, as of the last stop.
    pub fn displays(&self) -> &[String] {
        &self.displayed
    }

    /// Adds a display. One with no value here is kept too, since its names may come into scope.
    #[doc(hidden)]
    pub fn add_display(&mut self, expression: &str) {
        self.display_texts.push(expression.to_owned());
        self.refresh_displays();
    }

    /// Removes the display with this number, from 1. The later ones move up.
    #[doc(hidden)]
    pub fn remove_display(&mut self, number: usize) -> Result<(), DebugError> {
        if !(1..=self.display_texts.len()).contains(&number) {
            return Err(DebugError::NoSuchDisplay(number));
        }
        self.display_texts.remove(number - 1);
        self.refresh_displays();
        Ok(())
    }

    /// Removes every display.
    #[doc(hidden)]
    pub fn clear_displays(&mut self) {
        self.display_texts.clear();
        self.displayed.clear();
    }

    pub(super) fn refresh_displays(&mut self) {
        self.displayed.clear();
        for (text, number) in self.display_texts.clone().into_iter().zip(1..) {
            let line = match self.evaluate(&text) {
                Ok(value) => format!("{number}: {text} = {value}"),
                Err(error) => {
                    let message = error.to_string();
                    let reason = message.lines().next().unwrap_or_default();
                    format!("{number}: {text} has no value here: {reason}")
                }
            };
            self.displayed.push(printable(&line));
        }
    }
}
