//! Remedies that can be pasted into a plan.

use super::header::Header;
use super::request::Request;
use crate::syntax::quoted;

/// A `columns` block that gives a key this header.
pub fn naming(key: &str, header: &str) -> String {
    format!("`columns {{ {key} = {} }}`", quoted(header))
}

/// A `columns` block that gives a key all these words.
pub fn listing<'a>(key: &str, words: impl IntoIterator<Item = &'a str>) -> String {
    let words: Vec<_> = words.into_iter().map(quoted).collect();
    format!("`columns {{ {key} = [{}] }}`", words.join(", "))
}

/// A `columns` block that ignores this column as well as those that the plan ignores already.
pub fn ignoring(header: &Header, request: Request) -> String {
    let mut names = request.ignored();
    names.push(header.label());
    listing("ignore", names)
}

/// The choice between reading a column under `key` and ignoring it.
pub fn use_or_ignore(key: &str, header: &Header, request: Request) -> String {
    format!(
        "if it is the `{key}` column, write {}; if it has no bearing on the result, {}",
        naming(key, header.label()),
        ignoring(header, request)
    )
}
