//! What can be known of a function without running it. The passes and the back end share these.

mod aliases;
mod cfg;
mod dataflow;
mod liveness;
mod loops;

pub use aliases::{Aliases, Reach};
pub use cfg::Cfg;
pub use liveness::Liveness;
pub use loops::Loops;
