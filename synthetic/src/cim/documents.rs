//! The EQ, SSH, TP and GL documents of one model.

use std::fmt::{Display, Write};

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy)]
pub(super) enum Profile {
    Eq,
    Ssh,
    Tp,
    Gl,
}

/// Each one's short name, and its name in 2.4.15 and in 3.0.
const PROFILES: [(&str, &str, &str); 4] = [
    ("EQ", "EquipmentCore/3", "CoreEquipment"),
    ("SSH", "SteadyStateHypothesis/1", "SteadyStateHypothesis"),
    ("TP", "Topology/4", "Topology"),
    ("GL", "GeographicalLocation/2", "GeographicalLocation"),
];

/// A property's key and value. A value that starts with `#` or `http` is a resource.
pub(super) type Property<'a> = (&'a str, &'a dyn Display);

pub(super) struct Documents {
    pub(super) rng: ChaCha8Rng,
    pub(super) namespace: &'static str,
    /// By profile, each object's text.
    objects: [Vec<String>; 4],
}

impl Documents {
    pub(super) fn new(rng: ChaCha8Rng, is_version_3: bool) -> Self {
        let namespace =
            if is_version_3 { "http://iec.ch/TC57/CIM100#" } else { "http://iec.ch/TC57/2013/CIM-schema-cim16#" };
        Self { rng, namespace, objects: Default::default() }
    }

    /// Returns how other objects refer to it.
    pub(super) fn add(&mut self, profile: Profile, class: &str, name: &str, properties: &[Property<'_>]) -> String {
        let hex = format!("{:032x}", self.rng.random::<u128>());
        let mrid = [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-");
        let own: [Property<'_>; 2] = [("IdentifiedObject.mRID", &mrid), ("IdentifiedObject.name", &name)];
        self.write(profile, class, &format!("rdf:ID=\"_{mrid}\""), &[&own, properties].concat());
        format!("#_{mrid}")
    }

    /// Gives more properties to an object that was added before.
    pub(super) fn extend(&mut self, profile: Profile, class: &str, object: &str, properties: &[Property<'_>]) {
        self.write(profile, class, &format!("rdf:about=\"{object}\""), properties);
    }

    fn write(&mut self, profile: Profile, class: &str, identity: &str, properties: &[Property<'_>]) {
        let mut text = format!("  <cim:{class} {identity}>\n");
        for (key, value) in properties {
            let value = value.to_string().replace('&', "&amp;").replace('<', "&lt;");
            let _ = if value.starts_with('#') || value.starts_with("http") {
                writeln!(text, "    <cim:{key} rdf:resource=\"{value}\"/>")
            } else {
                writeln!(text, "    <cim:{key}>{value}</cim:{key}>")
            };
        }
        self.objects[profile as usize].push(format!("{text}  </cim:{class}>\n"));
    }

    /// Each file's name and text, with its objects in no order.
    pub(super) fn finish(mut self, has_tp: bool) -> Vec<(String, String)> {
        let (cim, mut files) = (self.namespace, Vec::new());
        for ((name, old, new), mut objects) in PROFILES.into_iter().zip(self.objects) {
            objects.shuffle(&mut self.rng);
            let profile = match cim.contains("CIM100") {
                true => format!("http://iec.ch/TC57/ns/CIM/{new}-EU/3.0"),
                false => format!("http://entsoe.eu/CIM/{old}/1"),
            };
            let text = format!(
                r#"<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:cim="{cim}"
  xmlns:md="http://iec.ch/TC57/61970-552/ModelDescription/1#" xmlns:eu="http://iec.ch/TC57/CIM100-European#">
  <md:FullModel rdf:about="urn:uuid:synthetic-{name}">
    <md:Model.profile>{profile}</md:Model.profile>
    <md:Model.modelingAuthoritySet>synthetic</md:Model.modelingAuthoritySet>
  </md:FullModel>
{}</rdf:RDF>
"#,
                objects.concat()
            );
            files.extend((has_tp || name != "TP").then(|| (format!("model_{name}.xml"), text)));
        }
        files
    }
}
