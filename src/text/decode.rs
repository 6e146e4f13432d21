//! The one place where bytes become text. Spans are measured on what comes out of here.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use quadrille_vm::{SourceFile, printable};

/// The size of the largest source or object file. A browser has less memory to compile it in.
pub const MAX_SOURCE_BYTES: usize = if cfg!(target_family = "wasm") { 1 << 20 } else { 16 << 20 };

/// How much of a file's start is looked at to tell what kind of file it is.
const SAMPLE: usize = 1024;

/// Why a file cannot be read as a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// It has more than [`MAX_SOURCE_BYTES`].
    #[error("{} is too large: the limit for a file is {} MiB", printable(name), MAX_SOURCE_BYTES >> 20)]
    TooLarge {
        /// The file's name.
        name: String,
    },
    /// It is not text in any encoding.
    #[error("{} is a binary file, not the text of a program", printable(name))]
    Binary {
        /// The file's name.
        name: String,
    },
    /// It is what a word processor saves or exports.
    #[error(
        "{} is {kind}, not plain text: copy the program into a text editor, and save it from there",
        printable(name)
    )]
    Document {
        /// The file's name.
        name: String,
        /// Such as "a Word document".
        kind: &'static str,
    },
    /// It is a zip file of some other kind.
    #[error("{} is a zip archive: unpack it, and name a file in it", printable(name))]
    Archive {
        /// The file's name.
        name: String,
    },
}

const ZIP: &[u8] = b"PK\x03\x04";

/// How each kind of document starts, what else it holds, and what to call it.
const DOCUMENTS: &[(&[u8], &[u8], &str)] = &[
    (b"%PDF-1.", b"", "a PDF document"),
    (b"%PDF-2.", b"", "a PDF document"),
    (b"{\\rtf", b"", "a rich-text (RTF) document"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", b"", "a Word or other Office document"),
    (ZIP, b"word/", "a Word document"),
    (ZIP, b"[Content_Types].xml", "a Word or other Office document"),
    (ZIP, b"vnd.oasis.opendocument", "a LibreOffice (OpenDocument) document"),
    (ZIP, b"Index/Document.iwa", "a Pages document"),
];

/// Reads `bytes` as UTF-8 or UTF-16, with or without a byte-order mark, or else as Windows-1252.
/// Every line break becomes LF, and the Ctrl-Z that DOS editors put at the end goes.
pub fn decode(name: &str, bytes: &[u8]) -> Result<SourceFile, TextError> {
    if let Some(kind) = document(bytes) {
        return Err(TextError::Document { name: name.to_owned(), kind });
    }
    if bytes.starts_with(ZIP) {
        return Err(TextError::Archive { name: name.to_owned() });
    }
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(TextError::TooLarge { name: name.to_owned() });
    }
    let text = characters(bytes);
    let text = text.trim_end_matches('\x1a');
    if is_binary(&super::colour::removed(text)) {
        return Err(TextError::Binary { name: name.to_owned() });
    }
    Ok(SourceFile::new(name, text.replace("\r\n", "\n").replace('\r', "\n")))
}

/// By the bytes, since a document that is renamed is still one.
fn document(bytes: &[u8]) -> Option<&'static str> {
    let holds = |part: &[u8]| part.is_empty() || bytes.windows(part.len()).any(|some| some == part);
    let row = DOCUMENTS.iter().find(|(start, part, _)| bytes.starts_with(start) && holds(part));
    row.map(|row| row.2)
}

fn characters(bytes: &[u8]) -> Cow<'_, str> {
    match Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0))) {
        Some((encoding, mark)) if encoding == UTF_8 => narrow(&bytes[mark..]),
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => narrow(bytes),
    }
}

/// UTF-8 or Windows-1252. A file that two editors have saved has some of each, but two characters
/// of Windows-1252 may also pass for UTF-8 by chance, so the majority decides.
fn narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let invalid = bytes.utf8_chunks().flat_map(|chunk| chunk.invalid());
    if valid.filter(|c| !c.is_ascii()).count() <= invalid.count() {
        return legacy(bytes);
    }
    let parts = bytes.utf8_chunks().flat_map(|part| [part.valid().into(), legacy(part.invalid())]);
    parts.collect::<String>().into()
}

/// Programs are mostly ASCII, so in UTF-16 most pairs of bytes have a zero on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        let ascii = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        ascii.count() * 2 > pairs.len()
    };
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find(|&(side, _)| mostly_zero(side))
        .map(|(_, e)| e)
}

/// A stray control character is for the lexer to point at, and a comment may hold any. A file that
/// has many, from its very start, is something else.
fn is_binary(text: &str) -> bool {
    let start = |length| text.chars().take(length);
    let controls =
        |length| start(length).filter(|c| c.is_ascii_control() && !c.is_ascii_whitespace()).count();
    controls(32) > 0 && controls(SAMPLE) >= (start(SAMPLE).count() / 16).max(4)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        decode("a", bytes).unwrap().text().to_owned()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let program = "// año €\nx\n";
        let marked = format!("\u{feff}{program}");
        for source in [program, &marked] {
            let units = || source.encode_utf16();
            assert_eq!(text(source.as_bytes()), program);
            assert_eq!(text(&units().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), program);
            assert_eq!(text(&units().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), program);
        }
        assert_eq!(text(b"// a\xf1o \x80\nx\n"), program);
    }

    #[test]
    fn a_stray_byte_does_not_spoil_the_rest() {
        assert_eq!(text(b"a\xc3\xb1o m\xc3\xa1s caf\xe9"), "año más café");
        assert_eq!(text(b"\xef\xbb\xbfcaf\xe9"), "café");
        assert_eq!(text(b"\x93S\xcd\x94"), "“SÍ”");
    }

    #[test]
    fn line_breaks_become_lf_and_ctrl_z_goes() {
        assert_eq!(text(b"a\r\nb\rc\n\x1a"), "a\nb\nc\n");
        assert_eq!(text(b""), "");
    }

    #[test]
    fn a_binary_file_is_named_as_one_but_a_stray_byte_is_kept() {
        let error = decode("a.out", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0").unwrap_err();
        assert_eq!(error.to_string(), "a.out is a binary file, not the text of a program");
        assert_eq!(text(b"x = \0 1;"), "x = \0 1;");
        assert_eq!(text(&b"\x1b[1m".repeat(9)), "\x1b[1m".repeat(9));
    }

    #[test]
    fn the_size_limit_is_named() {
        let error = decode("big", &vec![b' '; MAX_SOURCE_BYTES + 1]).unwrap_err();
        assert_eq!(error.to_string(), "big is too large: the limit for a file is 16 MiB");
    }
}
