//! CIM/XML: a flat list of objects under `rdf:RDF`, each a list of properties.
//!
//! Names are matched without their prefixes, which is what lets one reader serve both versions. A property in the namespace of
//! an extension is passed over, so that it cannot stand for the standard's.

use std::borrow::Cow;
use std::collections::HashSet;

use encoding_rs::Encoding;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::graph::{Builder, Origin};
use crate::error::quoted;
use crate::{Fault, Reader};

const STANDARD_HOSTS: [&str; 5] = ["iec.ch", "entsoe.eu", "ucaiug.io", "cim4.eu", "w3.org"];
const MAX_DEPTH: usize = 32;
/// The namespaces of CIM before version 16 end in a number after this.
const OLD_NAMESPACE: &str = "CIM-schema-cim";

impl Reader {
    pub(super) fn parse_cim(&mut self, builder: &mut Builder, file: &str, bytes: Vec<u8>) -> Result<(), Fault> {
        let text = match declared_encoding(&bytes).filter(|_| self.options.encoding.is_none()) {
            Some(encoding) if str::from_utf8(&bytes).is_err() => encoding.decode(&bytes).0.into_owned(),
            _ => self.decode(file, bytes)?,
        };
        let at = Origin { file: builder.add_file(file), line: 1 };
        let mut parser = Parser {
            builder,
            at,
            depth: 0,
            object: 0,
            property: None,
            text: String::new(),
            extensions: HashSet::new(),
        };
        parser.run(&text).map_err(|cause| Fault::new(file, parser.at.line as usize, cause))
    }
}

/// A code page that the first line names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let name = start.strip_prefix("<?xml")?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(name.as_bytes()).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

/// `_X`, `#_X` and `urn:uuid:X` all name one object.
fn bare_id(reference: &str) -> &str {
    let id = reference.trim();
    let id = id.rsplit_once('#').map_or(id, |(_, fragment)| fragment);
    let id = id.strip_prefix("urn:uuid:").unwrap_or(id);
    id.strip_prefix('_').unwrap_or(id)
}

fn local(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, local)| local)
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("is not well-formed XML: {}", error.to_string().chars().take(200).collect::<String>().escape_debug())
}

/// Each attribute's whole name, and its value.
fn attributes<'a>(tag: &'a BytesStart<'_>) -> impl Iterator<Item = Result<(&'a str, Cow<'a, str>), String>> {
    let mut all = tag.attributes();
    all.with_checks(false);
    all.map(|attribute| {
        let attribute = attribute.map_err(damaged)?;
        Ok((attribute.key.0, attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?))
    })
}

fn character(reference: &BytesRef<'_>) -> Result<char, String> {
    let known = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\'')];
    let named = known.iter().find(|(name, _)| *name == &**reference).map(|&(_, letter)| letter);
    let letter = reference.resolve_char_ref().map_err(damaged)?.or(named);
    letter.ok_or_else(|| format!("has the XML entity {}, and entities are refused", quoted(reference)))
}

struct Parser<'a> {
    builder: &'a mut Builder,
    at: Origin,
    /// How many elements are open: the root, an object, a property, and then the parts of a compound value.
    depth: usize,
    object: u32,
    /// The key and the origin of the property whose text is being gathered.
    property: Option<(u32, Origin)>,
    text: String,
    /// The prefixes that the root gives to other namespaces than the standard's.
    extensions: HashSet<String>,
}

impl Parser<'_> {
    fn run(&mut self, text: &str) -> Result<(), String> {
        let (mut reader, mut counted) = (quick_xml::Reader::from_str(text), 0);
        loop {
            let event = reader.read_event();
            let position = if event.is_ok() { reader.buffer_position() } else { reader.error_position() };
            let position = (position as usize).clamp(counted, text.len());
            self.at.line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count() as u32;
            counted = position;
            match event.map_err(damaged)? {
                Event::Start(tag) => self.open(&tag)?,
                Event::Empty(tag) => self.open(&tag).and_then(|()| self.close())?,
                Event::End(_) => self.close()?,
                Event::Text(text) if self.property.is_some() => self.text += &text,
                Event::CData(text) if self.property.is_some() => self.text += &text,
                Event::GeneralRef(reference) => self.text.push(character(&reference)?),
                Event::DocType(_) => return Err("has a DOCTYPE, and XML entities are refused: remove it".into()),
                Event::Eof if self.depth > 0 => return Err("ends inside an element: was it cut short?".into()),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn open(&mut self, tag: &BytesStart<'_>) -> Result<(), String> {
        let name = local(tag.name().0);
        self.depth += 1;
        match self.depth {
            1 if name != "RDF" => Err(format!("starts with {}, and a CIM file with `rdf:RDF`", quoted(name))),
            1 => attributes(tag).try_for_each(|attribute| self.declare_namespace(attribute?)),
            2 if name == "DifferenceModel" => Err("is a difference model: export the whole model instead".into()),
            2 => self.open_object(name, tag),
            3 if tag.name().0.split_once(':').is_some_and(|(prefix, _)| self.extensions.contains(prefix)) => Ok(()),
            3 => self.open_property(name, tag),
            depth if depth > MAX_DEPTH => Err(format!("is past the limit of {MAX_DEPTH} elements, one inside another")),
            _ if attributes(tag).flatten().any(|(key, _)| ["ID", "about"].contains(&local(key))) => {
                Err(format!("has the object {} inside another, which CIM/XML does not allow", quoted(name)))
            }
            _ => Ok(()),
        }
    }

    fn declare_namespace(&mut self, (key, value): (&str, Cow<'_, str>)) -> Result<(), String> {
        let prefix = key.strip_prefix("xmlns:").filter(|_| !STANDARD_HOSTS.iter().any(|host| value.contains(host)));
        self.extensions.extend(prefix.filter(|&prefix| prefix != "cim").map(String::from));
        check_version((key, value))
    }

    fn open_object(&mut self, class: &str, tag: &BytesStart<'_>) -> Result<(), String> {
        let (mut object, mut inline) = (None, Vec::new());
        for attribute in attributes(tag) {
            let (key, value) = attribute?;
            match local(key) {
                key @ ("ID" | "about") if !bare_id(&value).is_empty() => {
                    let place = self.builder.object(bare_id(&value))?;
                    self.builder.declare(place, class, key == "ID", self.at)?;
                    object = Some(place);
                }
                key if key.contains('.') => inline.push((self.builder.symbol(key)?, value)),
                _ => {}
            }
        }
        self.object = object.ok_or_else(|| format!("{} has no `rdf:ID` or `rdf:about`", quoted(class)))?;
        inline.iter().try_for_each(|(key, value)| self.builder.add_text(self.object, *key, value, self.at))
    }

    fn open_property(&mut self, name: &str, tag: &BytesStart<'_>) -> Result<(), String> {
        let key = self.builder.symbol(name)?;
        for attribute in attributes(tag) {
            let (attribute, value) = attribute?;
            if local(attribute) != "resource" {
                continue;
            }
            let id = bare_id(&value);
            return if name == "type" {
                self.builder.declare(self.object, id, false, self.at)
            } else if id.is_empty() || (value.starts_with("http") && id.contains('.')) {
                // A member of an enumeration, such as `…#LimitKind.patl`.
                self.builder.add_text(self.object, key, id, self.at)
            } else {
                self.builder.add_link(self.object, key, id, self.at)
            };
        }
        self.text.clear();
        self.property = Some((key, self.at));
        Ok(())
    }

    fn close(&mut self) -> Result<(), String> {
        self.depth = self.depth.saturating_sub(1);
        match self.property.take_if(|_| self.depth == 2) {
            Some((key, at)) => self.builder.add_text(self.object, key, &self.text, at),
            None => Ok(()),
        }
    }
}

/// Earlier versions describe a transformer with other classes, and give some of the same names other meanings.
fn check_version((key, value): (&str, Cow<'_, str>)) -> Result<(), String> {
    let version = value.split_once(OLD_NAMESPACE).and_then(|(_, rest)| rest.get(..2)?.parse::<u8>().ok());
    match version.filter(|&version| version < 16 && ["xmlns", "xmlns:cim"].contains(&key)) {
        Some(version) => Err(format!("is CIM version {version}: export it as CGMES 2.4.15 or 3.0")),
        None => Ok(()),
    }
}
