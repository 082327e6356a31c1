//! `verify` on good, altered and foreign files.

use lopdf::{Document, ObjectId, dictionary};

use crate::support::{Sandbox, assert_shows, codes, fixture};

fn certificate_of(example: &Sandbox) -> Document {
    example.expect(0, "report breaker.plan --document certificate -o a.pdf");
    Document::load(example.path("a.pdf")).unwrap()
}

fn issued() -> Document {
    certificate_of(&Sandbox::example("vacuum-breaker"))
}

/// A sandbox that holds `a.pdf` and nothing else.
fn saved(mut pdf: Document) -> Sandbox {
    let sandbox = Sandbox::new();
    pdf.save(sandbox.path("a.pdf")).unwrap();
    sandbox
}

#[track_caller]
fn assert_mismatch(pdf: Document, phrases: &[&str]) {
    assert_shows(&saved(pdf).expect(1, "verify a.pdf").stdout, phrases);
}

/// The document with `old` replaced in every stream that has it.
fn replaced(pdf: &Document, old: &str, new: &str) -> Document {
    let mut pdf = pdf.clone();
    let mut found = false;

    for object in pdf.objects.values_mut() {
        let Ok(stream) = object.as_stream_mut() else {
            continue;
        };
        let content = stream.get_plain_content().unwrap_or_default();
        if let Ok(text) = String::from_utf8(content)
            && text.contains(old)
        {
            stream.set_plain_content(text.replace(old, new).into());
            found = true;
        }
    }

    assert!(found, "{old}");
    pdf
}

fn attachments(pdf: &Document) -> Vec<ObjectId> {
    let mut ids = Vec::new();
    for (id, object) in &pdf.objects {
        if let Ok(stream) = object.as_stream()
            && stream.dict.has_type(b"EmbeddedFile")
        {
            ids.push(*id);
        }
    }
    ids
}

#[test]
#[cfg_attr(not(feature = "typst"), ignore = "needs Typst")]
fn a_file_that_is_only_saved_again_still_verifies() {
    let mut pdf = issued();
    pdf.decompress();
    pdf.renumber_objects_with(500);

    assert_eq!(saved(pdf).json(0, "verify a.pdf")["verdict"], "pass");
}

#[test]
#[cfg_attr(not(feature = "typst"), ignore = "needs Typst")]
fn an_edited_attachment_is_named() {
    let honest = issued();

    let longer_run = replaced(&honest, "S2,120,survived", "S2,150,survived");
    assert_mismatch(
        longer_run,
        &[
            "`energization.csv` was altered",
            "tests.energization.demonstrated.value",
        ],
    );

    let better_grade = replaced(&honest, "\"grade\": \"M1\"", "\"grade\": \"M2\"");
    assert_mismatch(better_grade, &["`tests.operations.grade` is \"M2\""]);

    let broken_manifest = replaced(&honest, "\"edition\"", "\"editio\"");
    assert_mismatch(broken_manifest, &["`relplan.json` is missing or damaged"]);
}

#[test]
#[cfg_attr(not(feature = "typst"), ignore = "needs Typst")]
fn pages_of_a_longer_run_do_not_pass_with_honest_attachments() {
    let longer_run = Sandbox::example("vacuum-breaker");
    longer_run.edit("energization.csv", "S1,120", "S1,150");
    let mut forged = certificate_of(&longer_run);

    let honest = issued();
    for (target, source) in attachments(&forged).into_iter().zip(attachments(&honest)) {
        let attachment = honest.objects[&source].clone();
        forged.objects.insert(target, attachment);
    }

    assert_mismatch(forged, &["page 1 shows", "20.09"]);
}

#[test]
#[cfg_attr(not(feature = "typst"), ignore = "needs Typst")]
fn a_page_that_is_drawn_or_written_over_is_named() {
    let honest = issued();
    let page = honest.page_iter().next().unwrap();

    let mut covered = honest.clone();
    let white_box = b"1 g 100 400 200 50 re f".to_vec();
    covered.add_page_contents(page, white_box).unwrap();
    assert_mismatch(covered, &["page 1 is drawn differently"]);

    let mut annotated = honest;
    let notes = vec![dictionary! { "Subtype" => "FreeText" }.into()];
    annotated
        .get_dictionary_mut(page)
        .unwrap()
        .set("Annots", notes);
    assert_mismatch(annotated, &["annotation (FreeText)"]);
}

#[test]
fn a_file_that_is_not_ours_is_invalid_input() {
    let certificate = fixture("format-1-certificate.pdf");
    let mut without_attachments = Document::load_mem(&certificate).unwrap();
    without_attachments.catalog_mut().unwrap().remove(b"Names");

    let sandbox = saved(without_attachments);
    sandbox.write("text.pdf", "hello");
    sandbox.write("cut.pdf", &certificate[..300]);

    for file in ["a.pdf", "text.pdf", "cut.pdf"] {
        let json = sandbox.json(2, &format!("verify {file}"));
        assert_eq!(codes(&json), ["not_ours"]);
    }
}

#[test]
#[cfg_attr(not(feature = "typst"), ignore = "needs Typst")]
fn another_edition_s_document_is_checked_against_its_own_source() {
    let older = replaced(&issued(), "\"edition\": \"", "\"edition\": \"older");

    let output = saved(older).expect(0, "verify a.pdf");

    assert_shows(&output.stdout, &["Another release issued this document"]);
}

/// These files are never written again: every later release must verify them.
#[test]
#[cfg_attr(not(feature = "typst"), ignore = "needs Typst")]
fn documents_of_every_released_format_verify() {
    let sandbox = Sandbox::new();
    for name in ["format-1-certificate.pdf", "format-1-report-ko.pdf"] {
        sandbox.write(name, fixture(name));
        sandbox.expect(0, &format!("verify {name}"));
    }
}
