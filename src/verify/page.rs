//! Reading what each page of a PDF shows.

use std::collections::BTreeMap;
use std::slice;

use lopdf::content::Content;
use lopdf::{Dictionary, Document, Object, ObjectId};
use sha2::{Digest, Sha256};

use super::pdf::{Pdf, guarded};
use crate::limits;

/// A page's own drawing is far smaller than this.
const CONTENT_BYTES: usize = 8 << 20;
/// More pages than any of our documents has.
const MOST_PAGES: usize = 5000;

/// The entries that decide how a page looks, besides its content.
const APPEARANCE: [&str; 6] = [
    "Resources",
    "MediaBox",
    "CropBox",
    "Rotate",
    "UserUnit",
    "Group",
];
/// The entries that decide how an annotation looks.
const ANNOTATION_LOOK: [&str; 8] = ["Subtype", "Rect", "AP", "AS", "MK", "BS", "Border", "F"];
/// The entries that only say how a stream is stored.
const STORAGE: [&[u8]; 3] = [b"Length", b"Filter", b"DecodeParms"];

/// What a page shows.
#[derive(Default)]
pub struct Page {
    pub text: String,
    /// Covers its drawing, fonts and images, however the file stores them.
    pub digest: Vec<u8>,
}

pub fn ids(pdf: &Pdf) -> Vec<ObjectId> {
    guarded(|| pdf.document.page_iter().take(MOST_PAGES).collect()).unwrap_or_default()
}

/// A digest of what an annotation draws, and where.
pub fn look_of_annotation(pdf: &Pdf, annotation: &Dictionary) -> Vec<u8> {
    let mut hasher = Sha256::new();
    guarded(|| Digests::new(pdf).add_inherited(&mut hasher, pdf, annotation, &ANNOTATION_LOOK));
    hasher.finalize().to_vec()
}

/// A page that cannot be read comes as an empty one, which matches no page of ours.
pub fn read_all(pdf: &Pdf) -> Vec<Page> {
    let mut digests = Digests::new(pdf);

    let mut pages = Vec::new();
    for id in ids(pdf) {
        let page = guarded(|| read(pdf, id, &mut digests)).flatten();
        pages.push(page.unwrap_or_default());
    }
    pages
}

fn read(pdf: &Pdf, id: ObjectId, digests: &mut Digests) -> Option<Page> {
    let document = &pdf.document;
    let page = document.get_dictionary(id).ok()?;

    // Content that cannot be unpacked here would count as none, though a reader may draw it.
    for content in document.get_page_contents(id) {
        let stream = document.get_object(content).ok()?.as_stream().ok()?;
        stream.get_plain_content_with_limit(CONTENT_BYTES).ok()?;
    }
    let bytes = document
        .get_page_content_with_limit(id, CONTENT_BYTES)
        .ok()?;

    // A reader may draw what follows a fault, so that must not be passed over.
    let content = Content::decode_strict(&bytes).ok()?;

    // The content is written out again, so that its spacing in the file does not count.
    let mut hasher = Sha256::new();
    hasher.update(content.encode().ok()?);
    digests.add_inherited(&mut hasher, pdf, page, &APPEARANCE);

    Some(Page {
        text: text(document, id, &content).unwrap_or_default(),
        digest: hasher.finalize().to_vec(),
    })
}

/// The text of each run, with a space after it.
fn text(document: &Document, id: ObjectId, content: &Content) -> Option<String> {
    let mut encodings = BTreeMap::new();
    for (name, font) in document.get_page_fonts(id).ok()? {
        if let Ok(encoding) = font.get_font_encoding_with_limit(document, CONTENT_BYTES) {
            encodings.insert(name, encoding);
        }
    }

    // `Tf` selects a font. `Tj` shows a string, and `TJ` an array of strings and kerning.
    let mut text = String::new();
    let mut encoding = None;
    for operation in &content.operations {
        match (operation.operator.as_str(), operation.operands.first()) {
            ("Tf", Some(Object::Name(font))) => encoding = encodings.get(font),
            ("Tj" | "TJ", Some(operand)) => {
                if let Some(encoding) = encoding {
                    text.extend(
                        strings(operand).flat_map(|bytes| Document::decode_text(encoding, bytes)),
                    );
                }
                text.push(' ');
            }
            _ => {}
        }
    }
    Some(text)
}

fn strings(operand: &Object) -> impl Iterator<Item = &[u8]> {
    let items = match operand {
        Object::Array(items) => items,
        single => slice::from_ref(single),
    };
    items.iter().flat_map(Object::as_str)
}

/// Digests of objects' meanings, whatever their numbers, compression or key order.
struct Digests<'a> {
    document: &'a Document,
    /// Pages share their fonts, which are thus read once.
    known: BTreeMap<ObjectId, Vec<u8>>,
}

impl<'a> Digests<'a> {
    fn new(pdf: &'a Pdf) -> Self {
        Self {
            document: &pdf.document,
            known: BTreeMap::new(),
        }
    }

    fn add_inherited(&mut self, hasher: &mut Sha256, pdf: &Pdf, node: &Dictionary, keys: &[&str]) {
        for key in keys {
            if let Some(value) = pdf.inherited(node, key) {
                hasher.update(key);
                hasher.update(self.of(value, 0));
            }
        }
    }

    fn of(&mut self, object: &Object, depth: usize) -> Vec<u8> {
        let mut hasher = Sha256::new();
        match object {
            _ if depth > limits::NESTING => {}
            Object::Reference(id) => return self.of_reference(*id, depth),
            Object::Array(items) => {
                for item in items {
                    hasher.update(self.of(item, depth + 1));
                }
            }
            Object::Dictionary(dictionary) => self.add_entries(&mut hasher, dictionary, depth),
            Object::Stream(stream) => {
                self.add_entries(&mut hasher, &stream.dict, depth);
                let plain = stream.get_plain_content_with_limit(CONTENT_BYTES);
                hasher.update(plain.as_ref().unwrap_or(&stream.content));
            }
            Object::String(bytes, _) | Object::Name(bytes) => hasher.update(bytes),
            // `1` and `1.0` mean the same.
            other => match other.as_float() {
                Ok(number) => hasher.update(number.to_string()),
                Err(_) => hasher.update(format!("{other:?}")),
            },
        }
        hasher.finalize().to_vec()
    }

    fn of_reference(&mut self, id: ObjectId, depth: usize) -> Vec<u8> {
        if let Some(digest) = self.known.get(&id) {
            return digest.clone();
        }

        // The empty digest ends a circle of references.
        self.known.insert(id, Vec::new());
        let digest = match self.document.get_object(id) {
            Ok(target) => self.of(target, depth + 1),
            Err(_) => Vec::new(),
        };
        self.known.insert(id, digest.clone());
        digest
    }

    fn add_entries(&mut self, hasher: &mut Sha256, dictionary: &Dictionary, depth: usize) {
        let sorted: BTreeMap<_, _> = dictionary.iter().collect();
        for (key, value) in sorted {
            if !STORAGE.contains(&key.as_slice()) {
                hasher.update(key);
                hasher.update(self.of(value, depth + 1));
            }
        }
    }
}
