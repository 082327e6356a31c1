//! Telling a signature of this file from a field that only calls itself one.
//!
//! Who signed, and whether their key made the signature, is left to a PDF reader.

use lopdf::Dictionary;
use memchr::memmem;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::pdf::Pdf;

/// The object identifier of CMS signed data, 1.2.840.113549.1.7.2 (RFC 5652), in DER.
const SIGNED_DATA: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";

/// The file as it was when the field was signed. `None` unless the field holds signed data with
/// the digest of those bytes.
pub fn signed_revision(pdf: &Pdf, field: &Dictionary, bytes: &[u8]) -> Option<Pdf> {
    let signature = pdf.inherited(field, "V")?.as_dict().ok()?;
    let contents = pdf.get(signature, "Contents")?.as_str().ok()?;
    memmem::find(contents, SIGNED_DATA)?;

    let mut range = Vec::new();
    for number in pdf.array(signature, "ByteRange") {
        range.push(usize::try_from(number.as_i64().ok()?).ok()?);
    }
    let [0, gap_start, gap_end, rest] = range[..] else {
        return None;
    };

    // Only the signature itself, in hexadecimal between `<` and `>`, may be left unsigned.
    let revision = bytes.get(..gap_end.checked_add(rest)?)?;
    if revision.get(gap_start..gap_end)?.len() != 2 * contents.len() + 2 {
        return None;
    }

    let signed = [&revision[..gap_start], &revision[gap_end..]];
    let holds = |digest: Vec<u8>| memmem::find(contents, &digest).is_some();
    if holds(digest::<Sha256>(signed))
        || holds(digest::<Sha384>(signed))
        || holds(digest::<Sha512>(signed))
    {
        Pdf::open(revision).ok()
    } else {
        None
    }
}

fn digest<D: Digest>(pieces: [&[u8]; 2]) -> Vec<u8> {
    let mut hasher = D::new();
    for piece in pieces {
        hasher.update(piece);
    }
    hasher.finalize().to_vec()
}
