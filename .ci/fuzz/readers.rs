//! libFuzzer's entry. The environment variable `READER` names the reader that gets the input.
#![no_main]

#[path = "../../tests/support/readers.rs"]
mod readers;

use std::sync::LazyLock;

use readers::Reader;

static READER: LazyLock<Reader> = LazyLock::new(|| {
    let name = std::env::var("READER").unwrap_or_default();
    Reader::named(&name)
        .expect("set READER to a language, `map`, `commands`, `compare` or `session`")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    READER.feed(bytes);
});

// Changed bytes seldom get past a parser, so most mutants have changed words instead.
libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, room: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let text = str::from_utf8(&bytes[..size]).ok().filter(|_| random.u8(..3) > 0);
    match text.map(|text| readers::mutate(text, &mut random)) {
        Some(mutant) if mutant.len() <= room => {
            bytes[..mutant.len()].copy_from_slice(mutant.as_bytes());
            mutant.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(bytes, size, room),
    }
});
