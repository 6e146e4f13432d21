//! The timeline bar: the run so far, from step 0 to the furthest step reached; or a translation.

use crate::state::View;

use crate::text::Text;
use crate::theme;

/// The columns before and after the bar. They are fixed, so that the bar stays under the mouse.
const LEFT: usize = 3;
const RIGHT: usize = 11;

pub struct Timeline {
    now: u64,
    furthest: u64,
    /// Whether the run is known to end at the furthest step.
    complete: bool,
    /// The last column of the bar, counted from its first.
    span: usize,
}

impl Timeline {
    pub fn new(view: View<'_>, width: u16) -> Timeline {
        let (now, furthest, complete) = match &view.state.translating {
            Some(translating) => (translating.at as u64, translating.last() as u64, true),
            None => (
                view.machine().steps(),
                view.debugger.furthest_step(),
                view.debugger.last_step().is_some(),
            ),
        };
        let span = usize::from(width).saturating_sub(LEFT + RIGHT + 1).max(1);
        Timeline { now, furthest, complete, span }
    }

    /// The step that a click on `column` means.
    pub fn step_at(&self, column: u16) -> u64 {
        let column = usize::from(column).saturating_sub(LEFT).min(self.span);
        scale(column as u64, self.span as u64, self.furthest)
    }

    /// ` 0 ━━━━●─────┤ 120`, with `┄` for `┤` while the end is not known.
    pub fn text(&self) -> Text {
        let done = scale(self.now.min(self.furthest), self.furthest, self.span as u64) as usize;
        Text::new(" 0 ", theme::FAINT)
            .with("━".repeat(done) + "●", theme::ACCENT)
            .with("─".repeat(self.span - done), theme::FAINT)
            .with(if self.complete { "┤ " } else { "┄ " }, theme::FAINT)
            .with(brief(self.furthest), theme::FAINT)
    }
}

/// `part` of `whole`, as the nearest part of `other`.
fn scale(part: u64, whole: u64, other: u64) -> u64 {
    let whole = u128::from(whole.max(1));
    ((u128::from(part) * u128::from(other) + whole / 2) / whole) as u64
}

fn brief(steps: u64) -> String {
    if steps < 100_000_000 { steps.to_string() } else { format!("{}M", steps / 1_000_000) }
}
