//! Setting a document's pages again.

use super::pdf::Pdf;
use crate::report::{Job, TypesetError, Typesetter};

/// At most so many texts without a font are replaced. Each costs a run of Typst.
const MOST_REPLACED: usize = 200;

/// Who wrote the Typst code of a job.
#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    BuiltIn,
    Issuer,
}

/// The pages as they are set here.
pub struct SetAgain {
    pub pdf: Pdf,
    /// Whether some text had to be replaced for want of a font.
    pub lacked_font: bool,
}

pub fn set_again(
    mut job: Job,
    author: Author,
    typesetter: &dyn Typesetter,
) -> Result<SetAgain, TypesetError> {
    let mut replaced = 0;
    let bytes = loop {
        let result = match author {
            Author::BuiltIn => typesetter.typeset(&job),
            Author::Issuer => typesetter.typeset_within_limits(&job),
        };

        match result {
            // The issuer had a font that is not here. The figures can be compared without it.
            Err(TypesetError::Glyph(text))
                if replaced < MOST_REPLACED && !text.is_empty() && job.source.contains(&text) =>
            {
                job.source = job.source.replace(&text, "?");
                replaced += 1;
            }
            result => break result?,
        }
    };

    Ok(SetAgain {
        pdf: Pdf::open(&bytes).map_err(|why| TypesetError::Other(why.to_string()))?,
        lacked_font: replaced > 0,
    })
}
