//! CIM models: generated ones read back, one small model for each quirk, and files that are wrong.

mod equipment;
mod files;
mod round_trip;
mod switching;
mod tables;

use std::io::{Cursor, Write};

use headroom_formats::{Error, Inventory, ModelOptions, Overlays, Reader};
use headroom_grid::{Branch, Bus, Generator, Network};
use zip::CompressionMethod;

use crate::support::*;

/// A supply point at `A`, a line to `B`, and a load there. `C` and `D` are spare, and `E` is at 33 kV.
const BASE: &str = "
    BaseVoltage 132 nominalVoltage=132
    BaseVoltage 33 nominalVoltage=33
    VoltageLevel HV BaseVoltage=#132
    VoltageLevel LV BaseVoltage=#33
    ConnectivityNode A ConnectivityNodeContainer=#HV
    ConnectivityNode B ConnectivityNodeContainer=#HV
    ConnectivityNode C ConnectivityNodeContainer=#HV
    ConnectivityNode D ConnectivityNodeContainer=#HV
    ConnectivityNode E ConnectivityNodeContainer=#LV
    ExternalNetworkInjection GRID @A
    ACLineSegment AB @A @B r=1.7424 x=17.424
    EnergyConsumer TOWN @B
";
const SSH: &str = "EnergyConsumer TOWN p=10 q=2";

/// A document with an object for each line: its class, its id, and its properties.
///
/// A key with no class has the object's. `#X` is a link, `@X` a terminal at the node X, and `@X!` one that is open.
/// The terminals of `L` are `L.1`, `L.2` and so on.
fn document(objects: &str) -> String {
    let mut body = String::new();
    for line in objects.lines().filter(|line| !line.trim().is_empty()) {
        let [class, id, words @ ..] = &line.split_whitespace().collect::<Vec<_>>()[..] else { panic!("{line}") };
        body += &format!("<cim:{class} rdf:about=\"#_{id}\">");
        for (key, value) in words.iter().filter_map(|word| word.split_once('=')) {
            let key = if key.contains('.') { key.into() } else { format!("{class}.{key}") };
            body += &match value.strip_prefix('#') {
                Some(target) => format!("<cim:{key} rdf:resource=\"#_{target}\"/>"),
                None => format!("<cim:{key}>{value}</cim:{key}>"),
            };
        }
        body += &format!("</cim:{class}>");
        for (node, number) in words.iter().filter_map(|word| word.strip_prefix('@')).zip(1..) {
            let (is_connected, node) = (!node.ends_with('!'), node.trim_end_matches('!'));
            body += &format!(
                "<cim:Terminal rdf:ID=\"_{id}.{number}\"><cim:Terminal.ConductingEquipment rdf:resource=\"#_{id}\"/>\
                 <cim:Terminal.ConnectivityNode rdf:resource=\"#_{node}\"/>\
                 <cim:ACDCTerminal.connected>{is_connected}</cim:ACDCTerminal.connected></cim:Terminal>"
            );
        }
        body += "\n";
    }
    let namespaces =
        "xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\" xmlns:cim=\"http://iec.ch/TC57/CIM100#\"";
    format!("<rdf:RDF {namespaces}>\n{body}</rdf:RDF>\n")
}

fn zipped(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        let method = if content.as_ref().is_empty() { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        zip.start_file(name.as_ref(), zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Reads a folder that has these files.
fn read_with(
    files: &[(impl AsRef<str>, impl AsRef<[u8]>)],
    choose: impl FnOnce(&mut ModelOptions),
) -> Result<Inventory, Error> {
    let (folder, mut options, mut reader) = (tempfile::tempdir().unwrap(), ModelOptions::default(), Reader::default());
    files.iter().for_each(|(name, content)| std::fs::write(folder.path().join(name.as_ref()), content).unwrap());
    choose(&mut options);
    reader.choose_model(options);
    reader.inventory(folder.path(), Overlays::default())
}

/// The base model with more objects.
fn files_with(more: &str) -> Vec<(&'static str, String)> {
    vec![("EQ.xml", document(&format!("{BASE}{more}"))), ("SSH.xml", document(SSH))]
}

fn try_model(more: &str) -> Result<Inventory, Error> {
    read_with(&files_with(more), |_| {})
}

#[track_caller]
fn model(more: &str) -> Network {
    try_model(more).unwrap_or_else(|error| panic!("{error}")).network
}

#[track_caller]
fn branch<'a>(network: &'a Network, id: &str) -> &'a Branch {
    network.branches.iter().find(|branch| branch.id == id).unwrap()
}

#[track_caller]
fn bus<'a>(network: &'a Network, id: &str) -> &'a Bus {
    network.buses.iter().find(|bus| bus.id == id).unwrap()
}

#[track_caller]
fn generator<'a>(network: &'a Network, id: &str) -> &'a Generator {
    network.generators.iter().find(|unit| unit.id == id).unwrap()
}

fn bus_ids(network: &Network) -> Vec<&str> {
    network.buses.iter().map(|bus| &*bus.id).collect()
}

#[track_caller]
fn assert_noted(network: &Network, expected: &str) {
    assert!(network.notes.iter().any(|note| note.contains(expected)), "should note: {expected}\n{:#?}", network.notes);
}
