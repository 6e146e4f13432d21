//! What a terminal sends for each key of the debugger's screen, named for what the key does.

pub const STEP_QUAD: &str = "i";
pub const STEP: &str = "s";
pub const STEP_BACK: &str = "S";
pub const CONTINUE: &str = "c";
pub const CALLER: &str = "u";
pub const PLAY: &str = "p";
pub const PLAY_BACK: &str = "P";
pub const FASTER: &str = "+";
pub const GO_TO_START: &str = "<";
pub const RELOAD: &str = "r";
pub const COMMAND_LINE: &str = ":";
pub const QUIT: &str = "q";
pub const CTRL_C: &str = "\x03";
pub const RIGHT: &str = "\x1b[C";
pub const LEFT: &str = "\x1b[D";
pub const F6: &str = "\x1b[17~";
pub const F7: &str = "\x1b[18~";
