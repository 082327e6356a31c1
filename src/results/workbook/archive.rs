//! The zip archive of an xlsx or ods file.

use std::collections::HashMap;
use std::io::{self, BufReader, Cursor, Read, Write};

use memchr::memmem;
use zip::ZipArchive;

use super::error::BookError;
use super::xml::{Step, walk};
use crate::limits;

/// A part of an xlsx file without any of these has no formula, hidden row or struck-out text.
const SIGNS_OF_MARKUP: [&str; 9] = [
    "/f>",
    ":f>",
    "strike",
    "hidden=\"1",
    "hidden=\"t",
    "hidden='",
    "hidden ",
    " ht=\"0",
    " ht='0",
];
/// No sign is longer.
const SIGN_BYTES: usize = 16;

/// An archive that is known to unpack within the limit.
pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By folded name.
    members: HashMap<String, Member>,
}

struct Member {
    index: usize,
    may_have_markup: bool,
}

/// Looks for signs of markup in what is written to it, so that a plain sheet is parsed only once.
#[derive(Default)]
struct Lookout {
    window: Vec<u8>,
    has_seen: bool,
}

impl Write for Lookout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.has_seen {
            self.window.extend_from_slice(bytes);
            let occurs = |sign: &&str| memmem::find(&self.window, sign.as_bytes()).is_some();
            self.has_seen = SIGNS_OF_MARKUP.iter().any(occurs);

            // A sign may straddle two writes.
            let searched = self.window.len().saturating_sub(SIGN_BYTES);
            self.window.drain(..searched);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<'a> Archive<'a> {
    /// Unpacks everything to count its bytes, since the sizes that an archive declares can be false.
    pub fn open(bytes: &'a [u8]) -> Result<Self, BookError> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(BookError::damaged)?;

        let mut members = HashMap::new();
        let mut room = limits::UNPACKED_BYTES;
        for index in 0..zip.len() {
            let file = zip.by_index(index).map_err(BookError::damaged)?;
            let name = folded(&String::from_utf8_lossy(file.name_raw()));

            // One byte more than there is room for shows that the limit is passed.
            let mut lookout = Lookout::default();
            let size = io::copy(&mut file.take(room + 1), &mut lookout);
            let size = size.map_err(BookError::damaged)?;
            if size > room {
                return Err(BookError::too_many_bytes());
            }
            room -= size;

            // Nobody can tell which of two such parts a spreadsheet would show.
            let member = Member {
                index,
                may_have_markup: lookout.has_seen,
            };
            let is_folder = name.is_empty() || name.ends_with('/');
            if members.insert(name, member).is_some() && !is_folder {
                return Err(BookError::damaged("two of its parts have the same name"));
            }
        }
        Ok(Self { zip, members })
    }

    pub fn may_have_markup(&self, path: &str) -> bool {
        let member = self.members.get(&folded(path));
        member.is_some_and(|member| member.may_have_markup)
    }

    /// `None` if there is no such part.
    pub fn read_text(&mut self, path: &str) -> Result<Option<String>, BookError> {
        let Some(member) = self.members.get(&folded(path)) else {
            return Ok(None);
        };
        let file = self.zip.by_index(member.index);
        let text = io::read_to_string(file.map_err(BookError::damaged)?);
        text.map(Some).map_err(BookError::damaged)
    }

    /// Visits a part, if it is there.
    pub fn walk(&mut self, path: &str, visit: impl FnMut(Step)) -> Result<(), BookError> {
        let Some(member) = self.members.get(&folded(path)) else {
            return Ok(());
        };
        let file = self.zip.by_index(member.index);
        walk(BufReader::new(file.map_err(BookError::damaged)?), visit)
    }
}

/// Writers differ in letter case and in slashes.
fn folded(path: &str) -> String {
    let path = path.replace('\\', "/");
    path.trim_start_matches('/').to_ascii_lowercase()
}
