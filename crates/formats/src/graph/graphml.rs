//! GraphML. Nested graphs are flattened, and no entity that the file defines is ever expanded.

use std::fmt::Display;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::builder::NodeList;
use super::{GraphBuilder, warn_of_weights};
use crate::{Error, Result, Warnings};

struct Reader<'a> {
    text: &'a str,
    xml: quick_xml::Reader<&'a [u8]>,
    /// The text of the last event.
    place: &'a str,
    nodes: NodeList,
    /// The key whose data name the nodes, and whether it is called `label`, which outranks `name`.
    label_key: Option<(String, bool)>,
    /// For each open element, its node if it is one.
    open: Vec<Option<u32>>,
    graphs: usize,
}

pub(super) fn read(text: &str, warnings: &mut Warnings) -> Result<GraphBuilder> {
    let (xml, nodes) = (quick_xml::Reader::from_str(text), NodeList::default());
    let mut reader = Reader { text, xml, place: text, nodes, label_key: None, open: Vec::new(), graphs: 0 };
    loop {
        match reader.next()? {
            Event::Start(tag) => reader.element(&tag, true, warnings)?,
            Event::Empty(tag) => reader.element(&tag, false, warnings)?,
            Event::End(_) => drop(reader.open.pop()),
            Event::Eof if !reader.open.is_empty() => {
                return Err(Error::syntax("the file ends before `</graphml>`"));
            }
            Event::Eof if reader.graphs == 0 => {
                return Err(Error::syntax("the file has no `<graph>` element"));
            }
            Event::Eof => return reader.nodes.finish(text, warnings),
            _ => {}
        }
    }
}

impl<'a> Reader<'a> {
    fn bad(&self, cause: impl Display) -> Error {
        Error::syntax(format!("bad GraphML: {cause}")).at(self.text, self.place)
    }

    fn next(&mut self) -> Result<Event<'a>> {
        let start = self.xml.buffer_position() as usize;
        let event = self.xml.read_event();
        self.place = self.text.get(start..self.xml.buffer_position() as usize).unwrap_or(&self.text[..0]);
        event.map_err(|cause| self.bad(cause))
    }

    fn optional(&self, tag: &BytesStart, key: &str) -> Result<Option<String>> {
        let found = tag.try_get_attribute(key).map_err(|cause| self.bad(cause))?;
        found.map(|found| unescape(&found.value).map(Into::into).map_err(|cause| self.bad(cause))).transpose()
    }

    fn required(&self, tag: &BytesStart, key: &str) -> Result<String> {
        self.optional(tag, key)?.ok_or_else(|| self.bad(format_args!("this element has no `{key}`")))
    }

    /// The text up to the end of the element just opened.
    fn content(&mut self) -> Result<String> {
        let (mut content, mut depth) = (String::new(), 1);
        while depth > 0 {
            match self.next()? {
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                Event::Text(_) | Event::GeneralRef(_) => {
                    content += &unescape(self.place).map_err(|cause| self.bad(cause))?
                }
                Event::CData(data) => content += &data.xml10_content(),
                Event::Eof => return Err(self.bad("the file ends inside a label")),
                _ => {}
            }
        }
        Ok(content)
    }

    fn element(&mut self, tag: &BytesStart, has_content: bool, warnings: &mut Warnings) -> Result<()> {
        let unsupported = |message: &str| Err(Error::unsupported(message).at(self.text, self.place));
        let mut node = None;
        match tag.local_name().as_ref() {
            "graphml" => {}
            _ if self.open.is_empty() => return unsupported("this XML is not GraphML"),
            "hyperedge" => {
                return unsupported("hyperedges are not read; give the sets as a membership table");
            }
            "graph" if self.open.len() == 1 && self.graphs > 0 => {
                return unsupported("the file holds a second graph; give each a file");
            }
            "graph" => self.graphs += 1,
            "key" => {
                let name = self.optional(tag, "attr.name")?.unwrap_or_default().to_ascii_lowercase();
                let domain = self.optional(tag, "for")?;
                let is_for =
                    |kind: &str| domain.as_deref().is_none_or(|domain| domain == kind || domain == "all");
                if is_for("node")
                    && (name == "label" || name == "name")
                    && !matches!(self.label_key, Some((_, true)))
                {
                    self.label_key = Some((self.required(tag, "id")?, name == "label"));
                } else if is_for("edge") && name == "weight" {
                    warn_of_weights(warnings);
                }
            }
            "node" => node = Some(self.nodes.node(&self.required(tag, "id")?, self.text, self.place)?),
            "edge" => {
                self.nodes.edge(
                    &self.required(tag, "source")?,
                    &self.required(tag, "target")?,
                    self.text,
                    self.place,
                );
            }
            // yEd keeps its labels in `NodeLabel`, some levels below the node.
            name @ ("data" | "NodeLabel") if has_content => {
                let owner =
                    self.open.iter().rev().take(if name == "data" { 1 } else { 3 }).find_map(|&node| node);
                let key = self.optional(tag, "key")?;
                let is_label = name != "data"
                    || key.is_some() && key.as_ref() == self.label_key.as_ref().map(|key| &key.0);
                if let Some(v) = owner.filter(|_| is_label) {
                    let label = self.content()?;
                    self.nodes.label(v, &label);
                    return Ok(());
                }
            }
            _ => {}
        }
        self.open.extend(has_content.then_some(node));
        Ok(())
    }
}
