//! From bytes to text, in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr2};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::units::Fault;

/// Text in composed form (NFC) with `\n` line ends.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static str,
    /// Whether the file had `\r\n` line ends.
    pub crlf: bool,
}

/// Decodes a text file. `label` names the encoding where the user has said it.
pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Decoded<'a>, Fault> {
    let named = label.map(|label| {
        let label = if label.eq_ignore_ascii_case("cp949") {
            "euc-kr"
        } else {
            label
        };
        Encoding::for_label(label.as_bytes()).ok_or_else(|| {
            Fault::new(
                format!("unknown encoding `{label}`"),
                "write one such as utf-8, cp949 or windows-1252",
            )
        })
    });
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or((named.transpose()?.unwrap_or_else(|| guess(bytes)), 0));
    let not_text = || {
        Fault::new(
            "the file is not text in a known encoding",
            "save it as UTF-8, UTF-16, CP949 or Windows-1252",
        )
    };
    let mut text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or_else(not_text)?;
    if memchr(0, text.as_bytes()).is_some() {
        return Err(not_text());
    }
    let foreign_ends = memchr2(b'\r', 0x1a, text.as_bytes()).is_some();
    let crlf = foreign_ends && text.contains("\r\n");
    if foreign_ends {
        text = text
            .trim_end_matches('\x1a')
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .into();
    }
    if !text.is_ascii() && !is_nfc(&text) {
        text = text.nfc().collect::<String>().into();
    }
    let encoding = match encoding.name() {
        "EUC-KR" => "CP949",
        "windows-1252" => "Windows-1252",
        name => name,
    };
    Ok(Decoded {
        text,
        encoding,
        crlf,
    })
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(2000)];
    let zeros = |parity: usize| {
        head.iter()
            .skip(parity)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    if zeros(1) > head.len() / 8 && zeros(1) > 4 * zeros(0) {
        UTF_16LE
    } else if zeros(0) > head.len() / 8 && zeros(0) > 4 * zeros(1) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else if is_korean(bytes) {
        EUC_KR
    } else {
        WINDOWS_1252
    }
}

/// Western text such as `°C` also decodes as CP949, but to rare syllables. Korean text is nearly all
/// pairs from the symbol and syllable rows of KS X 1001.
fn is_korean(bytes: &[u8]) -> bool {
    let (mut common, mut rare, mut rest) = (0, 0, bytes.iter());
    while let Some(lead) = rest.find(|byte| !byte.is_ascii()) {
        let usual = (0xa1..=0xc8).contains(lead) & rest.next().is_some_and(|trail| *trail >= 0xa1);
        *if usual { &mut common } else { &mut rare } += 1;
    }
    common > rare
        && EUC_KR
            .decode_without_bom_handling_and_without_replacement(bytes)
            .is_some()
}
