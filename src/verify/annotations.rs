//! What a PDF reader may draw over the pages, or in their place.

use lopdf::{Dictionary, Object, ObjectId};

use super::compare::MOST_NAMED;
use super::page;
use super::pdf::Pdf;
use super::signature;

/// A stamp that takes more than this area, a tenth of an A4 page in square points, could hide a
/// whole table.
const STAMP_AREA: f32 = 50_000.0;
/// At most so many visible signatures are looked into. Each costs a reading of the file.
const MOST_STAMPS: usize = 20;

/// What lies over the pages.
#[derive(Default)]
pub struct Overlays {
    pub differences: Vec<String>,
    /// The numbers of the pages with a signature field that is no difference.
    pub signed: Vec<usize>,
    /// Whether a signature draws on a page.
    pub is_stamped: bool,
    /// The numbers of the pages on which signatures draw too much to be passed over.
    pub covered: Vec<usize>,
}

/// `bytes` are those of the file, which its signatures sign.
pub fn read(pdf: &Pdf, bytes: &[u8]) -> Overlays {
    let mut found = Overlays::default();
    let mut stamps = 0;

    for (number, id) in (1..).zip(page::ids(pdf)) {
        let mut stamped_area = 0.0;
        for annotation in of_page(pdf, id) {
            let kind = kind(pdf, annotation);
            if kind == "Link" && is_plain_link(pdf, annotation) {
                continue;
            }

            let area = area(pdf, annotation);
            if kind == "Sig" && area == 0.0 {
                found.signed.push(number);
                continue;
            }

            if kind == "Sig" && stamps < MOST_STAMPS {
                stamps += 1;
                if is_signed_stamp(pdf, id, annotation, bytes) {
                    found.signed.push(number);
                    found.is_stamped = true;
                    stamped_area += area;
                    continue;
                }
            }

            if found.differences.len() < MOST_NAMED {
                found.differences.push(difference(number, &kind));
            }
        }

        if stamped_area > STAMP_AREA {
            found.covered.push(number);
        }
    }

    found.signed.dedup();
    if is_active(pdf) {
        let difference = "the file has a script, a form or a portfolio that may replace its pages";
        found.differences.push(difference.to_owned());
    }
    found
}

fn difference(page: usize, kind: &str) -> String {
    if kind == "Sig" {
        format!("page {page} has a signature field that can draw, but that no signature covers")
    } else {
        format!("page {page} has an annotation ({kind}) that may cover its content")
    }
}

fn of_page(pdf: &Pdf, id: ObjectId) -> impl Iterator<Item = &Dictionary> {
    let page = pdf.document.get_dictionary(id);
    pdf.dictionaries(page.map_or(&[], |page| pdf.array(page, "Annots")))
}

/// A form field's type, or else the annotation's own.
fn kind(pdf: &Pdf, annotation: &Dictionary) -> String {
    let name = |object: &Object| Some(String::from_utf8_lossy(object.as_name().ok()?).into_owned());
    let subtype = pdf.get(annotation, "Subtype").and_then(name);

    // A reader draws by the subtype, whatever else the annotation says that it is.
    match subtype.as_deref() {
        Some("Widget") => match pdf.inherited(annotation, "FT").and_then(name).as_deref() {
            Some("Sig") => "Sig".to_owned(),
            _ => "Widget".to_owned(),
        },
        Some("Sig") | None => "unknown".to_owned(),
        Some(other) => other.to_owned(),
    }
}

/// Whether a link draws nothing and stays within the document. Its border is a point wide unless
/// it says otherwise.
fn is_plain_link(pdf: &Pdf, link: &Dictionary) -> bool {
    let is_zero = |width: Option<&Object>| width.and_then(|width| pdf.number(width)) == Some(0.0);
    let has_no_border = is_zero(pdf.array(link, "Border").get(2));
    let has_no_style = pdf
        .dictionary(link, "BS")
        .is_none_or(|style| is_zero(pdf.get(style, "W")));

    has_no_border && has_no_style && !link.has(b"AP") && !acts(pdf, link, "A")
}

/// Whether the action at `key`, or one that an event sets off, does more than turn to a page.
fn acts(pdf: &Pdf, parent: &Dictionary, key: &str) -> bool {
    let does_more = |action: &Dictionary| {
        let kind = pdf.get(action, "S").and_then(|kind| kind.as_name().ok());
        kind != Some(b"GoTo") || action.has(b"Next")
    };
    parent.has(b"AA") || pdf.dictionary(parent, key).is_some_and(does_more)
}

/// In square points. A rectangle that cannot be read may be of any size.
fn area(pdf: &Pdf, annotation: &Dictionary) -> f32 {
    let corners = pdf.array(annotation, "Rect").iter();
    let corners: Option<Vec<f32>> = corners.map(|corner| pdf.number(corner)).collect();
    let Some([left, bottom, right, top]) = corners.as_deref() else {
        return f32::INFINITY;
    };

    // A rectangle without height can still have a border.
    let width = (right - left).abs();
    let height = (top - bottom).abs();
    if width == 0.0 && height == 0.0 {
        return 0.0;
    }
    let area = width.max(1.0) * height.max(1.0);
    if area.is_finite() {
        area
    } else {
        f32::INFINITY
    }
}

/// Whether the field's signature signs a revision of the file that has this very stamp.
fn is_signed_stamp(pdf: &Pdf, page: ObjectId, widget: &Dictionary, bytes: &[u8]) -> bool {
    let Some(revision) = signature::signed_revision(pdf, widget, bytes) else {
        return false;
    };

    let stamp = page::look_of_annotation(pdf, widget);
    of_page(&revision, page).any(|signed| page::look_of_annotation(&revision, signed) == stamp)
}

/// Whether the file asks a reader to run something, or to show something else than its pages.
fn is_active(pdf: &Pdf) -> bool {
    let Ok(catalog) = pdf.document.catalog() else {
        return false;
    };
    let has = |parent, key: &[u8]| {
        pdf.dictionary(catalog, parent)
            .is_some_and(|entries| entries.has(key))
    };
    let page_acts = |id| {
        let page = pdf.document.get_dictionary(id);
        page.is_ok_and(|page| page.has(b"AA"))
    };

    catalog.has(b"Collection")
        || has("AcroForm", b"XFA")
        || has("Names", b"JavaScript")
        || acts(pdf, catalog, "OpenAction")
        || page::ids(pdf).into_iter().any(page_acts)
}
