//! The elements of an XML file, with their lines.

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use crate::import::files::Place;

pub struct Element {
    /// Without a prefix.
    pub tag: String,
    /// A name with a prefix is kept as `:local`, as in `:type` for `xsi:type`.
    attributes: Vec<(String, String)>,
    pub text: String,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub place: Place,
}

impl Element {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|it| it.0 == name).map(|it| it.1.as_str())
    }

    pub fn name(&self) -> &str {
        self.get("name").unwrap_or_default()
    }

    /// A Boolean attribute, which is `usual` if it is absent.
    pub fn flag(&self, name: &str, usual: bool) -> bool {
        self.get(name).map_or(usual, |it| it.eq_ignore_ascii_case("true"))
    }

    /// Its class in Ecore, where the file states it.
    pub fn class(&self) -> &str {
        local(self.get(":type").unwrap_or(&self.tag))
    }
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// Adds the elements of a text, the outermost first. `start` is its first line.
pub fn parse(text: &str, start: &Place, elements: &mut Vec<Element>) -> syn::Result<()> {
    let (mut reader, mut place, mut counted) = (Reader::from_str(text), start.clone(), 0);
    let (mut open, first) = (None::<usize>, elements.len());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let offset = reader.buffer_position() as usize;
        place.line +=
            text.as_bytes()[counted..offset].iter().filter(|it| **it == b'\n').count() as u32;
        counted = offset;
        let malformed = |cause: &dyn std::fmt::Display| {
            place.error(format!("this is not well-formed XML: {cause}"))
        };
        let words = match reader.read_event().map_err(|error| malformed(&error))? {
            Event::Start(tag) => {
                let attributes = attributes(&tag).map_err(|error| malformed(&error))?;
                let (tag, number) = (local(tag.name().0).into(), elements.len());
                if let Some(parent) = open {
                    elements[parent].children.push(number);
                }
                elements.push(Element {
                    tag,
                    attributes,
                    text: String::new(),
                    parent: open,
                    children: Vec::new(),
                    place: place.clone(),
                });
                open = Some(number);
                continue;
            }
            Event::End(_) => {
                open = open.and_then(|it| elements[it].parent);
                continue;
            }
            Event::Text(words) => words.to_string(),
            Event::CData(words) => words.to_string(),
            Event::GeneralRef(name) => {
                match name.resolve_char_ref().map_err(|error| malformed(&error))? {
                    Some(character) => character.into(),
                    None => resolve_xml_entity(&name)
                        .ok_or_else(|| malformed(&"it has an entity of its own"))?
                        .into(),
                }
            }
            Event::Eof if open.is_some() => return Err(malformed(&"it ends inside an element")),
            Event::Eof if elements.len() == first => return Err(malformed(&"it has no element")),
            Event::Eof => return Ok(()),
            _ => continue,
        };
        if let Some(open) = open {
            elements[open].text += &words;
        }
    }
}

fn attributes(tag: &BytesStart<'_>) -> quick_xml::Result<Vec<(String, String)>> {
    let mut all = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute?;
        if attribute.key.as_namespace_binding().is_none() {
            let name = &attribute.key.0[attribute.key.0.find(':').unwrap_or(0)..];
            all.push((
                name.into(),
                attribute
                    .normalized_value_with(XmlVersion::Implicit1_0, 1, resolve_xml_entity)?
                    .into(),
            ));
        }
    }
    Ok(all)
}
