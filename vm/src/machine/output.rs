//! How `write` prints a value.

use std::fmt;
use std::io::{self, Write};

use crate::{Format, Program, TextId, Value};

/// Prints `parts`, and says how many bytes that was.
#[inline]
pub(super) fn print(out: &mut dyn Write, parts: &[&[u8]]) -> io::Result<u64> {
    let mut parts = parts.iter().filter(|part| !part.is_empty());
    parts.try_fold(0, |count, part| out.write_all(part).map(|()| count + part.len() as u64))
}

/// `write` and its kin, for a value that needs no look at the heap.
pub(super) fn value(
    out: &mut dyn Write,
    program: &Program,
    value: Value,
    format: Format,
) -> io::Result<u64> {
    let end = end(format);
    match (value, format) {
        (Value::Dynamic(small), Format::Byte) => print(out, &[&[(small.0 >> 1) as u8]]),
        (_, Format::Byte) => print(out, &[&[value.bits() as u8]]),
        (Value::Int(n), _) => print(out, &[itoa::Buffer::new().format(n).as_bytes(), end]),
        (Value::Float(x), _) => print(out, &[percent_g(x).as_bytes(), end]),
        (Value::String(id), _) => {
            print(out, &[program.string(id).unwrap_or_default().as_bytes(), end])
        }
        (Value::Char(byte), _) => print(out, &[&[byte], end]),
        (Value::Bool(b), Format::Line | Format::Bare) => print(out, &[&[b'0' + u8::from(b)], end]),
        _ => print(out, &[value.to_string().as_bytes(), end]),
    }
}

/// `write` of a string as a `line`, or else `put`.
pub(super) fn text(
    out: &mut dyn Write,
    program: &Program,
    text: TextId,
    line: bool,
) -> io::Result<u64> {
    let quote: &[u8] = if line && program.dialect.quotes_text { b"\"" } else { b"" };
    let end = end(if line { Format::Line } else { Format::Bare });
    print(out, &[quote, program.text(text).as_bytes(), quote, end])
}

/// What follows a value.
pub(super) fn end(format: Format) -> &'static [u8] {
    if format == Format::Bare { b"" } else { b"\n" }
}

/// C's `%g`: six significant digits with no trailing zeros, and an exponent only if it is below
/// -4 or above 5.
fn percent_g(x: f32) -> String {
    let mut text = String::with_capacity(16);
    let _ = fmt::Write::write_fmt(&mut text, format_args!("{:.5e}", x.abs()));
    let Some((_, exponent)) = text.split_once('e') else { return x.to_string().to_lowercase() };
    let exponent: i32 = exponent.parse().unwrap_or_default();
    let is_fixed = (-4..=5).contains(&exponent);
    // From `d.ddddde7` to the six digits, and then the point where it belongs.
    text.truncate(7);
    text.remove(1);
    match exponent {
        0..=5 => text.insert(exponent as usize + 1, '.'),
        -4..=-1 => text.insert_str(0, &"0.000"[..(1 - exponent) as usize]),
        _ => text.insert(1, '.'),
    }
    text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    if x.is_sign_negative() {
        text.insert(0, '-');
    }
    if is_fixed { text } else { format!("{text}e{exponent:+03}") }
}

#[test]
fn floats_print_as_in_c() {
    let cases = [
        (2.0, "2"),
        (1.0 / 3.0, "0.333333"),
        (100000.0, "100000"),
        (999999.5, "1e+06"),
        (1234567.0, "1.23457e+06"),
        (0.0001, "0.0001"),
        (0.00001, "1e-05"),
        (100000.5, "100000"),
        (-0.0, "-0"),
        (f32::NEG_INFINITY, "-inf"),
        (-f32::NAN, "nan"),
    ];
    for (x, text) in cases {
        assert_eq!(percent_g(x), text);
    }
}
