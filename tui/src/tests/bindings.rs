//! The keys that the tests press, named for what they do. They are spelled out here, and not taken
//! from the table, so that a key that moves fails a test.

use crate::Key;

pub const STEP_QUAD: Key = Key::Char('i');
pub const STEP: Key = Key::Char('s');
pub const STEP_BACK: Key = Key::Char('S');
pub const CONTINUE: Key = Key::Char('c');
pub const CONTINUE_BACK: Key = Key::Char('C');
pub const FINISH: Key = Key::Char('f');
pub const FINISH_BACK: Key = Key::Char('F');
pub const CALLER: Key = Key::Char('u');
pub const CALLEE: Key = Key::Char('d');
pub const RUN_TO_CURSOR: Key = Key::Char('t');
pub const BACK_TO_CURSOR: Key = Key::Char('T');
pub const PLAY: Key = Key::Char('p');
pub const PLAY_BACK: Key = Key::Char('P');
pub const FASTER: Key = Key::Char('+');
pub const GO_TO_START: Key = Key::Char('<');
pub const GO_TO_END: Key = Key::Char('>');
pub const BREAKPOINT: Key = Key::Char('b');
pub const WATCH: Key = Key::Char('w');
pub const RELOAD: Key = Key::Char('r');
pub const COMMAND_LINE: Key = Key::Char(':');
pub const WHY: Key = Key::Char('y');
pub const EXPLAIN: Key = Key::Char('e');
pub const MAP: Key = Key::Char('m');
pub const HANDOUT: Key = Key::Char('H');
pub const ROW_DOWN: Key = Key::Char('j');
pub const ROW_UP: Key = Key::Char('k');
pub const FIRST_ROW: Key = Key::Char('g');
pub const LAST_ROW: Key = Key::Char('G');
pub const FIND: Key = Key::Char('/');
pub const FIND_NEXT: Key = Key::Char('.');
pub const FIND_PREVIOUS: Key = Key::Char(',');
pub const ZOOM: Key = Key::Char('z');
pub const NOTATION: Key = Key::Char('a');
pub const SWAP_CODE: Key = Key::Char('x');
pub const HELP: Key = Key::Char('?');
pub const QUIT: Key = Key::Char('q');
pub const NEXT_PANE: Key = Key::Tab;
pub const PAUSE: Key = Key::Ctrl('c');
pub const END_OF_INPUT: Key = Key::Ctrl('d');
