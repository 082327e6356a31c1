//! The words that users read, kept whole in `tests/snapshots/`, so that a review sees any change.
//!
//! `INSTA_UPDATE=always cargo test snapshots` writes them again.

mod diagnostics;
mod documents;
mod terminal;
mod transcript;
mod typst_text;

use std::path::PathBuf;

use crate::support::root;

fn folder(name: &str) -> PathBuf {
    root().join("tests/snapshots").join(name)
}

/// Compares the text with `tests/snapshots/GROUP/NAME.snap`.
fn assert_snapshot(group: &str, name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(folder(group));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);

    // A release changes the version and no wording.
    let version = concat!("relplan ", env!("CARGO_PKG_VERSION"));
    let text = text.replace(version, "relplan VERSION");

    settings.bind(|| insta::assert_snapshot!(name, text));
}
