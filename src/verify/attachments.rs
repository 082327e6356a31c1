//! Reading the files that are embedded in a PDF.

use std::collections::BTreeMap;

use lopdf::{DecompressError, Dictionary, Error, Object, Stream};

use super::pdf::{Pdf, STREAM_BYTES, guarded};
use crate::limits;
use crate::source::Bytes;

/// At most so many nodes and files are looked at, since a damaged tree may lead in a circle.
const MOST_VISITS: usize = 10_000;
/// At most so many children of one node are followed.
const MOST_KIDS: usize = 1000;

/// The embedded files by name.
pub type Attachments = BTreeMap<String, Bytes>;

/// The error is for files that unpack to more than the limit.
pub fn read(pdf: &Pdf) -> Result<Attachments, String> {
    let mut unpacked = Unpacked {
        files: Attachments::new(),
        bytes_left: limits::UNPACKED_BYTES as usize,
    };

    for file in file_specifications(pdf) {
        let name = pdf.get(file, "UF").or(pdf.get(file, "F"));
        let name = name
            .and_then(|name| lopdf::decode_text_string(name).ok())
            .unwrap_or_default();

        // A file may have a stream for each platform, and a reader may open any of them.
        let Some(streams) = pdf.dictionary(file, "EF") else {
            continue;
        };
        for (_, object) in streams {
            if let Some(Object::Stream(stream)) = pdf.resolve(object) {
                unpacked.add(&name, stream)?;
            }
        }
    }
    Ok(unpacked.files)
}

/// The leaves of the name tree of embedded files.
fn file_specifications(pdf: &Pdf) -> Vec<&Dictionary> {
    let mut files = Vec::new();
    let mut nodes = Vec::from_iter(name_tree(pdf));
    let mut visits_left = MOST_VISITS;
    while visits_left > 0
        && let Some(node) = nodes.pop()
    {
        visits_left -= 1;
        let kids = pdf.array(node, "Kids");
        nodes.extend(pdf.dictionaries(&kids[..kids.len().min(MOST_KIDS)]));

        for file in pdf.dictionaries(pdf.array(node, "Names")).take(visits_left) {
            visits_left -= 1;
            files.push(file);
        }
    }
    files
}

fn name_tree(pdf: &Pdf) -> Option<&Dictionary> {
    let names = pdf.dictionary(pdf.document.catalog().ok()?, "Names")?;
    pdf.dictionary(names, "EmbeddedFiles")
}

/// The files so far, and how much more may be unpacked.
struct Unpacked {
    files: Attachments,
    bytes_left: usize,
}

impl Unpacked {
    fn add(&mut self, name: &str, stream: &Stream) -> Result<(), String> {
        let limit = STREAM_BYTES.min(self.bytes_left);
        let bytes = match guarded(|| stream.get_plain_content_with_limit(limit)) {
            Some(Ok(bytes)) => bytes,
            Some(Err(Error::Decompress(DecompressError::MemoryLimitExceeded { .. }))) => {
                let most = limits::UNPACKED_BYTES >> 20;
                return Err(format!("the attachments unpack to more than {most} MiB"));
            }
            // A damaged stream reads as empty, and so shows as an altered attachment.
            Some(Err(_)) | None => Vec::new(),
        };

        // A second file under one name would let a reader open another than the one verified.
        let name = match self.files.get(name) {
            Some(first) if **first == bytes => return Ok(()),
            Some(_) => format!("{name} (a second copy)"),
            None => name.to_owned(),
        };
        self.bytes_left = self.bytes_left.saturating_sub(bytes.len());
        self.files.insert(name, Bytes::new(bytes));
        Ok(())
    }
}
