//! The two compilers whose target is a course's own machine, and not quads.
//!
//! `flecha` writes `mamarracho`, and `slp` writes `stack_code`. Reading those as files, and turning
//! them into quads, is left to `formats`.

pub mod mamarracho;

pub mod flecha;

pub mod stack_code;

pub mod slp;
