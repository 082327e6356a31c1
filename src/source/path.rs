//! Paths as plans write them: text with `/`, the same on every system.

/// Whether the path starts at a root or a drive.
pub fn is_absolute(path: &str) -> bool {
    path.starts_with(['/', '\\']) || path.as_bytes().get(1) == Some(&b':')
}

/// The path of `relative` as named in the file `from`, without `.` and with `..` only in front.
pub fn beside(from: &str, relative: &str) -> String {
    let folder = match from.rfind('/') {
        Some(slash) if !is_absolute(relative) => &from[..=slash],
        _ => "",
    };
    let whole = format!("{folder}{relative}").replace('\\', "/");

    // This works on the text alone, since the files may be in a revision or a PDF and not on a
    // disk.
    let mut parts: Vec<&str> = Vec::new();
    for part in whole.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }

    // Exactly two slashes start the name of a server.
    let root = match whole.len() - whole.trim_start_matches('/').len() {
        0 => "",
        2 => "//",
        _ => "/",
    };
    format!("{root}{}", parts.join("/"))
}

/// The last part of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The extension in lower case, or nothing.
pub fn extension(path: &str) -> String {
    match file_name(path).rsplit_once('.') {
        Some((_, extension)) => extension.to_lowercase(),
        None => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_relative_to_the_file_that_names_it() {
        assert_eq!(beside("a/b.plan", "./data\\c.csv"), "a/data/c.csv");
        assert_eq!(beside("a/b.plan", "../../c.csv"), "../c.csv");
        assert_eq!(beside("a/b.plan", "/c.csv"), "/c.csv");
    }

    #[test]
    fn a_share_keeps_its_two_slashes() {
        assert_eq!(
            beside("a/b.plan", r"\\server\share\c.csv"),
            "//server/share/c.csv"
        );
        assert_eq!(
            beside("//server/share/a/b.plan", "../c.csv"),
            "//server/share/c.csv"
        );
        assert_eq!(beside("", "///c.csv"), "/c.csv");
    }
}
