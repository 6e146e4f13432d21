//! What the module imports and exports. The page writes a request into the buffer, calls, and finds
//! the answer in its place.
#![allow(unsafe_code, reason = "naming an import or an export counts as unsafe")]

use std::cell::RefCell;

use crate::Shell;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn now() -> f64;
}

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static SHELL: RefCell<Shell> = {
        // A panic traps, and leaves its message as the answer.
        std::panic::set_hook(Box::new(|panic| BUFFER.set(panic.to_string().into_bytes())));
        RefCell::new(Shell::new(|| now()))
    };
}

/// Where to write a request of `length` bytes.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.set(vec![0; length]);
    BUFFER.with_borrow_mut(Vec::as_mut_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn call() {
    let request = BUFFER.take();
    BUFFER.set(SHELL.with_borrow_mut(|shell| shell.answer(&request)).into_bytes());
}

#[unsafe(no_mangle)]
extern "C" fn answer_start() -> *const u8 {
    BUFFER.with_borrow(Vec::as_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn answer_length() -> usize {
    BUFFER.with_borrow(Vec::len)
}
