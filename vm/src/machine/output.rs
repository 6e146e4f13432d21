//! How `write` prints a value.

use std::io::{self, Write};

use crate::{Format, Value};

pub(super) fn print(out: &mut impl Write, value: Value, format: Format) -> io::Result<()> {
    match value {
        Value::Int(n) => write!(out, "{n}"),
        Value::Float(x) => out.write_all(percent_g(x).as_bytes()),
        Value::Char(byte) => out.write_all(&[byte]),
        Value::Bool(b) if format == Format::Truth => write!(out, "{b}"),
        Value::Bool(b) => write!(out, "{}", u8::from(b)),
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
    let scientific = format!("{x:.5e}");
    let Some((digits, exponent)) = scientific.split_once('e') else {
        return scientific.to_lowercase();
    };
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
            .to_owned()
    };
    match exponent.parse::<i32>().unwrap_or_default() {
        exponent @ -4..=5 => trimmed(&format!("{x:.*}", (5 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trimmed(digits)),
    }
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
