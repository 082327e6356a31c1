//! From bytes to text, in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr2};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::units::Fault;

/// Ctrl-Z, with which DOS programs end a file.
const END_OF_FILE: u8 = 0x1a;

/// Text in composed form (NFC) with `\n` line ends.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static str,
    /// Whether the file had `\r\n` line ends.
    pub crlf: bool,
}

/// Decodes a text file. `label` names the encoding where the user has said it.
pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Decoded<'a>, Fault> {
    let named = label.map(named_encoding).transpose()?;

    // A byte order mark outranks what the user says.
    let (encoding, mark_length) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None => (named.unwrap_or_else(|| guess(bytes)), 0),
    };

    // Any bytes decode as Windows-1252, so a zero byte is what gives a binary file away.
    let decoded =
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]);
    let Some(mut text) = decoded.filter(|text| memchr(0, text.as_bytes()).is_none()) else {
        return Err(Fault::new(
            "the file is not text in a known encoding",
            "save it as UTF-8, UTF-16, CP949 or Windows-1252",
        ));
    };

    // Results files can be large, so the text is copied only if it has to change.
    let mut crlf = false;
    if memchr2(b'\r', END_OF_FILE, text.as_bytes()).is_some() {
        crlf = text.contains("\r\n");
        text = with_unix_line_ends(&text).into();
    }
    if !text.is_ascii() && !is_nfc(&text) {
        text = text.nfc().collect::<String>().into();
    }

    Ok(Decoded {
        text,
        encoding: familiar_name(encoding),
        crlf,
    })
}

fn named_encoding(label: &str) -> Result<&'static Encoding, Fault> {
    // The web's EUC-KR is CP949, but its list of labels lacks that name.
    if label.eq_ignore_ascii_case("cp949") {
        return Ok(EUC_KR);
    }

    Encoding::for_label(label.as_bytes()).ok_or_else(|| {
        Fault::new(
            format!("unknown encoding `{label}`"),
            "write one such as utf-8, cp949 or windows-1252",
        )
    })
}

fn familiar_name(encoding: &'static Encoding) -> &'static str {
    match encoding.name() {
        "EUC-KR" => "CP949",
        "windows-1252" => "Windows-1252",
        name => name,
    }
}

fn with_unix_line_ends(text: &str) -> String {
    // `\r\r\n` is one line end that was converted twice.
    text.trim_end_matches(char::from(END_OF_FILE))
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    if let Some(utf16) = guess_utf16(bytes) {
        utf16
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else if is_korean(bytes) {
        EUC_KR
    } else {
        WINDOWS_1252
    }
}

/// In UTF-16 every ASCII character has a zero byte, and always on the same side.
fn guess_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(2000)];
    let zeros_from = |first: usize| {
        let every_other = head.iter().skip(first).step_by(2);
        every_other.filter(|byte| **byte == 0).count()
    };
    let even = zeros_from(0);
    let odd = zeros_from(1);

    let many = head.len() / 8;
    if odd > many && odd > 4 * even {
        Some(UTF_16LE)
    } else if even > many && even > 4 * odd {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Western text such as `°C` also decodes as CP949, but to rare syllables. Korean text is nearly
/// all pairs from the symbol and syllable rows of KS X 1001.
fn is_korean(bytes: &[u8]) -> bool {
    let mut common = 0;
    let mut rare = 0;

    let mut rest = bytes.iter();
    while let Some(lead) = rest.find(|byte| !byte.is_ascii()) {
        let trail = rest.next();
        if matches!((lead, trail), (0xa1..=0xc8, Some(0xa1..))) {
            common += 1;
        } else {
            rare += 1;
        }
    }

    common > rare
        && EUC_KR
            .decode_without_bom_handling_and_without_replacement(bytes)
            .is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unnamed_encoding_is_recognised() {
        let cases: [(&[u8], &str, &str); 4] = [
            (b"20 \xb0C", "Windows-1252", "20 °C"),
            (b"\xb0\xa1", "CP949", "가"),
            (b"a\0b\0", "UTF-16LE", "ab"),
            (b"\xef\xbb\xbfa\r\nb\x1a", "UTF-8", "a\nb"),
        ];
        for (bytes, encoding, text) in cases {
            let decoded = decode(bytes, None).unwrap();
            assert_eq!(decoded.encoding, encoding);
            assert_eq!(decoded.text, text);
        }
    }
}
