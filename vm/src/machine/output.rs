//! How `write` prints a value.

use std::fmt;
use std::io::{self, Write};

use crate::{Format, Value};

pub(super) fn print(out: &mut impl Write, value: Value, format: Format) -> io::Result<()> {
    match value {
        Value::Int(n) => out.write_all(itoa::Buffer::new().format(n).as_bytes()),
        Value::Float(x) => out.write_all(percent_g(x).as_bytes()),
        Value::Char(byte) => out.write_all(&[byte]),
        Value::Bool(b) if format == Format::Truth => write!(out, "{b}"),
        Value::Bool(b) => out.write_all(if b { b"1" } else { b"0" }),
        Value::Reference(_) | Value::Dynamic(_) => write!(out, "{value}"),
    }?;
    end(out, format)
}

/// What follows the value.
pub(super) fn end(out: &mut impl Write, format: Format) -> io::Result<()> {
    if format == Format::Bare { Ok(()) } else { out.write_all(b"\n") }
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
