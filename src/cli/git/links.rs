//! Following symbolic links, in a commit as on a disk.

use std::io;
use std::path::Path;

use crate::cli::disk::shown;
use crate::source::path;

/// As many links as Linux follows in one path.
const MOST_LINKS: usize = 40;

/// The path from `top` that `name` leads to. `target_of` reads a link, and gives `None` for
/// anything else. A path that leaves the repository is followed no further.
pub fn follow(
    top: &Path,
    name: &str,
    target_of: impl Fn(&str) -> io::Result<Option<String>>,
) -> io::Result<String> {
    let mut name = name.to_owned();
    for _ in 0..MOST_LINKS {
        if path::is_absolute(&name) {
            match Path::new(&name).strip_prefix(top) {
                Ok(inside) => name = shown(inside),
                Err(_) => return Ok(name),
            }
        }

        match replace_first_link(&name, &target_of)? {
            Some(next) => name = next,
            None => return Ok(path::beside("", &name)),
        }
    }
    Err(io::Error::other("symbolic links lead in a circle"))
}

/// `None` if the path holds no link.
fn replace_first_link(
    name: &str,
    target_of: &impl Fn(&str) -> io::Result<Option<String>>,
) -> io::Result<Option<String>> {
    let ends = name.match_indices('/').map(|(at, _)| at);
    for end in ends.chain([name.len()]) {
        // No link comes before this part, so `..` can be taken by the text.
        let walked = path::beside("", &name[..end]);
        if walked.is_empty() || walked.split('/').next() == Some("..") {
            continue;
        }
        let Some(target) = target_of(&walked)? else {
            continue;
        };

        let folder = match walked.rfind('/') {
            Some(slash) if !path::is_absolute(&target) => &walked[..=slash],
            _ => "",
        };
        return Ok(Some(format!("{folder}{target}{}", &name[end..])));
    }
    Ok(None)
}
