//! Users' text inside other formats. Whatever it holds, it stays text.

use quadrille_vm::printable;

/// For HTML and SVG, in an element or in a quoted attribute. Line breaks and tabs stay.
pub fn html(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            '\n' | '\t' | ' '..='~' => escaped.push(c),
            // XML has no way to write these two.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped += &printable(c.encode_utf8(&mut [0; 4])),
        }
    }
    escaped
}

/// For a line or a table's cell of Markdown.
pub fn markdown(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A code block of Markdown, whose fence is longer than any that `text` holds.
pub fn fenced(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or_default();
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{text}{fence}\n")
}

/// A field of CSV. A spreadsheet would run one that starts like a formula, so that gets an
/// apostrophe in front, unless it is just a number.
pub fn csv(text: &str) -> String {
    let text = printable(text);
    let is_number = text.bytes().any(|byte| byte.is_ascii_digit()) && text.parse::<f64>().is_ok();
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number;
    let text = if is_formula { format!("'{text}") } else { text };
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

#[test]
fn markup_and_formulas_stay_text() {
    assert_eq!(html("<b a='1'>ñ&\n"), "&lt;b a=&#39;1&#39;&gt;ñ&amp;\n");
    assert!(!html("\u{1b}[2J\u{0}").contains(char::is_control));
    assert_eq!(markdown("[a](b) | *x* <i>"), r"\[a\](b) \| \*x\* &lt;i&gt;");
    assert_eq!(
        ["=1+1", "-5", "- n 1", "a,\"b\""].map(csv),
        ["'=1+1", "-5", "'- n 1", "\"a,\"\"b\"\"\""]
    );
}
