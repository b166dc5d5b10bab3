//! EMF's XMI. One pass over the XML builds the objects; then they are named, and then linked.

mod elements;
mod links;
mod names;
mod paths;
mod tag;
mod tree;

use alloc::{format, string::String, vec::Vec};

use quick_xml::{
    NsReader, Reader,
    escape::resolve_xml_entity,
    events::{BytesRef, Event},
};

use self::{elements::Elements, tag::Tag, tree::Tree};
use super::{
    datum::Object,
    decode::decode,
    error::{At, Fault, LoadError, Try},
    limits::Budget,
    schema::Schema,
};

/// The objects of the document, in the order in which their elements start.
pub fn read(schema: &'static Schema, bytes: &[u8]) -> Result<Vec<Object>, LoadError> {
    let text = decode(bytes, declared_encoding(bytes).as_deref())?;
    objects(schema, &text).map_err(|fault| fault.in_text(&text))
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let head = bytes[..bytes.len().min(1024)].utf8_chunks().next()?.valid();
    match Reader::from_str(head).read_event().ok()? {
        Event::Decl(declaration) => Some(declaration.encoding()?.ok()?.into_owned()),
        _ => None,
    }
}

fn objects(schema: &'static Schema, text: &str) -> Result<Vec<Object>, Fault> {
    let (mut tree, budget) = (parse(schema, text)?, Budget::of(text));
    let names = names::give(&mut tree, &budget)?;
    let links = paths::resolve(&mut tree, &names, &budget)?;
    links::store(&mut tree, &links)?;
    tree.nodes.into_iter().map(|node| node.draft.finish(schema).at(node.offset)).collect()
}

fn parse(schema: &'static Schema, text: &str) -> Result<Tree, Fault> {
    let (mut reader, mut elements) = (NsReader::from_str(text), Elements::new(schema));
    reader.config_mut().expand_empty_elements = true;
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            Fault(offset.max(reader.error_position() as usize), tag::malformed(error))
        })?;
        match event {
            Event::Start(start) => {
                let tag = Tag::new(&start, reader.resolver(), offset).at(offset)?;
                elements.open(&tag).at(offset)?;
            }
            Event::End(_) => elements.close()?,
            Event::Text(text) => {
                elements.text(&text).at(offset + text.len() - text.trim_ascii_start().len())?;
            }
            Event::CData(text) => elements.text(&text).at(offset)?,
            Event::GeneralRef(name) => {
                entity(&name).and_then(|it| elements.text(&it)).at(offset)?
            }
            Event::DocType(declarations) if declarations.contains("<!ENTITY") => {
                return Err(Fault(
                    offset,
                    "the DOCTYPE declares entities, which are refused".into(),
                ));
            }
            Event::Eof => return elements.finish().at(text.trim_ascii_end().len()),
            _ => {}
        }
    }
}

fn entity(name: &BytesRef<'_>) -> Try<String> {
    match name.resolve_char_ref().map_err(tag::malformed)? {
        Some(character) => Ok(character.into()),
        None => resolve_xml_entity(name)
            .map(String::from)
            .ok_or_else(|| format!("the entity `&{};` is not one of XML's own", &**name)),
    }
}
