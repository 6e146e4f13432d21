//! What can be known of a function without running it. The passes and the back end share these.

mod aliases;
mod available;
mod cfg;
mod dataflow;
mod liveness;
mod loops;
mod ranges;

pub use aliases::{Aliases, Reach};
pub use available::{Equations, Rewriter, rewrite};
pub use cfg::{Block, Cfg};
pub use dataflow::{Analysis, solve};
pub use liveness::{Bits, Liveness, ones};
pub use loops::{Loop, Loops};
pub use ranges::{safe_checks, visit_ranges};
