//! The terminal screen of the debugger.
