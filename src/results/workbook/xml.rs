//! Going through the XML of a workbook.

use std::borrow::Cow;
use std::io::BufRead;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::error::BookError;

/// One step through a document. Names come without their prefix.
pub enum Step<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

/// Visits a whole document, and forgives what the workbook reader forgives.
pub fn walk(xml: impl BufRead, mut visit: impl FnMut(Step)) -> Result<(), BookError> {
    let mut reader = Reader::from_reader(xml);
    let config = reader.config_mut();
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.allow_dangling_amp = true;
    config.expand_empty_elements = true;

    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        match event.map_err(BookError::damaged)? {
            Event::Start(element) => visit(Step::Open(element.local_name().as_ref(), &element)),
            Event::End(element) => visit(Step::Close(element.local_name().as_ref())),
            Event::Text(text) => visit(Step::Text(&text.xml10_content())),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => visit(Step::Text(character.encode_utf8(&mut [0; 4]))),
                _ => visit(Step::Text(resolve_predefined_entity(&name).unwrap_or("?"))),
            },
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The attribute with this name after its prefix.
pub fn attribute<'a>(element: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    let mut attributes = element.attributes();
    let mut attributes = attributes.with_checks(false).flatten();
    let found = attributes.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok()
}

pub fn owned_attribute(element: &BytesStart, name: &str) -> Option<String> {
    attribute(element, name).map(Cow::into_owned)
}

pub fn flag(element: &BytesStart, name: &str) -> Option<bool> {
    attribute(element, name).map(|value| value == "1" || value == "true")
}

pub fn number(element: &BytesStart, name: &str) -> Option<f64> {
    attribute(element, name)?.trim().parse().ok()
}
