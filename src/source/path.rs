//! Paths as plans write them: text with `/`, the same on every system.

/// Whether the path starts at a root or a drive.
pub fn is_absolute(path: &str) -> bool {
    path.starts_with(['/', '\\']) || path.as_bytes().get(1) == Some(&b':')
}

/// The path of `relative` as named in the file `from`, without `.` and with `..` only in front.
pub fn beside(from: &str, relative: &str) -> String {
    let folder = from
        .rfind('/')
        .filter(|_| !is_absolute(relative))
        .map_or("", |slash| &from[..=slash]);
    let whole = format!("{folder}{relative}").replace('\\', "/");
    let mut parts: Vec<&str> = Vec::new();
    for part in whole.split('/').filter(|part| !["", "."].contains(part)) {
        if part == ".." && parts.last().is_some_and(|last| *last != "..") {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    format!(
        "{}{}",
        if whole.starts_with('/') { "/" } else { "" },
        parts.join("/")
    )
}

/// The last part of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The extension in lower case, or nothing.
pub fn extension(path: &str) -> String {
    file_name(path)
        .rsplit_once('.')
        .map_or(String::new(), |(_, extension)| extension.to_lowercase())
}
