//! `verify` on good, altered and foreign files.
#![cfg(feature = "typst")]

use lopdf::{Document, Object, dictionary};

use crate::support::{Sandbox, assert_shows, codes, root};

/// A sandbox that holds a certificate and nothing else.
fn issued() -> Sandbox {
    let source = Sandbox::example("vacuum-breaker");
    source.expect(0, "report breaker.plan --document certificate -o a.pdf");
    let sandbox = Sandbox::new();
    sandbox.write("a.pdf", source.bytes("a.pdf"));
    sandbox
}

fn alter(sandbox: &Sandbox, change: impl FnOnce(&mut Document)) {
    let mut pdf = Document::load(sandbox.path("a.pdf")).unwrap();
    change(&mut pdf);
    pdf.save(sandbox.path("b.pdf")).unwrap();
}

/// Replaces text in every stream that has it.
fn replace(pdf: &mut Document, old: &str, new: &str) {
    let streams = pdf
        .objects
        .values_mut()
        .filter_map(|object| object.as_stream_mut().ok());
    let texts = streams.filter_map(|stream| {
        Some((
            String::from_utf8(stream.get_plain_content().ok()?).ok()?,
            stream,
        ))
    });
    let replaced = texts
        .filter(|(text, _)| text.contains(old))
        .map(|(text, stream)| stream.set_plain_content(text.replace(old, new).into()))
        .count();
    assert!(replaced > 0, "{old}");
}

#[test]
fn a_file_that_is_only_saved_again_still_verifies() {
    let sandbox = issued();
    alter(&sandbox, |pdf| {
        pdf.decompress();
        pdf.renumber_objects_with(500);
    });
    assert_eq!(sandbox.json(0, "verify b.pdf")["verdict"], "pass");
}

#[test]
fn an_edited_attachment_is_named() {
    let sandbox = issued();
    alter(&sandbox, |pdf| {
        replace(pdf, "S2,120,survived", "S2,150,survived")
    });
    assert_shows(
        &sandbox.expect(1, "verify b.pdf").stdout,
        &[
            "`energization.csv` was altered",
            "tests.energization.demonstrated.value",
        ],
    );
    alter(&sandbox, |pdf| {
        replace(pdf, "\"grade\": \"M1\"", "\"grade\": \"M2\"")
    });
    assert_shows(
        &sandbox.expect(1, "verify b.pdf").stdout,
        &["`tests.operations.grade` is \"M2\""],
    );
    alter(&sandbox, |pdf| replace(pdf, "\"edition\"", "\"editio\""));
    assert_shows(
        &sandbox.expect(1, "verify b.pdf").stdout,
        &["`relplan.json` is missing or damaged"],
    );
}

#[test]
fn an_edited_page_is_named() {
    // The pages of a longer run, with the honest attachments.
    let (sandbox, other) = (issued(), Sandbox::example("vacuum-breaker"));
    other
        .edit("energization.csv", "S1,120", "S1,150")
        .expect(0, "report breaker.plan --document certificate -o a.pdf");
    let mut forged = Document::load(other.path("a.pdf")).unwrap();
    let honest = Document::load(sandbox.path("a.pdf")).unwrap();
    let embedded = |pdf: &Document| -> Vec<_> {
        let is_file = |object: &Object| {
            object
                .as_stream()
                .is_ok_and(|stream| stream.dict.has_type(b"EmbeddedFile"))
        };
        pdf.objects
            .iter()
            .filter(|(_, object)| is_file(object))
            .map(|(id, _)| *id)
            .collect()
    };
    for (target, source) in embedded(&forged).into_iter().zip(embedded(&honest)) {
        forged
            .objects
            .insert(target, honest.objects[&source].clone());
    }
    forged.save(sandbox.path("b.pdf")).unwrap();
    assert_shows(
        &sandbox.expect(1, "verify b.pdf").stdout,
        &["page 1 shows", "20.09"],
    );

    let first = |pdf: &Document| pdf.page_iter().next().unwrap();
    alter(&sandbox, |pdf| {
        pdf.add_page_contents(first(pdf), b"1 g 100 400 200 50 re f".to_vec())
            .unwrap()
    });
    assert_shows(
        &sandbox.expect(1, "verify b.pdf").stdout,
        &["page 1 is drawn differently"],
    );
    alter(&sandbox, |pdf| {
        pdf.get_dictionary_mut(first(pdf)).unwrap().set(
            "Annots",
            vec![dictionary! { "Subtype" => "FreeText" }.into()],
        )
    });
    assert_shows(
        &sandbox.expect(1, "verify b.pdf").stdout,
        &["annotation (FreeText)"],
    );
}

#[test]
fn a_file_that_is_not_ours_is_invalid_input() {
    let sandbox = issued();
    alter(&sandbox, |pdf| {
        drop(pdf.catalog_mut().unwrap().remove(b"Names"))
    });
    sandbox
        .write("c.pdf", "hello")
        .write("d.pdf", &sandbox.bytes("a.pdf")[..300]);
    for file in ["b.pdf", "c.pdf", "d.pdf"] {
        assert_eq!(
            codes(&sandbox.json(2, &format!("verify {file}"))),
            ["not_ours"]
        );
    }
}

#[test]
fn another_edition_s_document_is_checked_against_its_own_source() {
    let sandbox = issued();
    alter(&sandbox, |pdf| {
        replace(pdf, "\"edition\": \"", "\"edition\": \"older")
    });
    assert_shows(
        &sandbox.expect(0, "verify b.pdf").stdout,
        &["Another release issued this document"],
    );
}

/// These files are never written again: every later release must verify them.
#[test]
fn documents_of_every_released_format_verify() {
    let sandbox = Sandbox::new();
    for name in ["format-1-certificate.pdf", "format-1-report-ko.pdf"] {
        sandbox
            .write(
                name,
                std::fs::read(root().join("tests/fixtures").join(name)).unwrap(),
            )
            .expect(0, &format!("verify {name}"));
    }
}
