//! Headroom's gRPC API: the messages, clients and servers of `headroom.v1`.
//!
//! Start at [`v1::network_service_client`] to upload a network, and at [`v1::run_service_client`] to
//! run a study on it.
//!
//! ```
//! use headroom_proto::v1::{EdcmOptions, Parameters, RunSpec, Study, study};
//!
//! let spec = RunSpec {
//!     network: "workspaces/default/networks/south-wales".into(),
//!     study: Some(Study { kind: Some(study::Kind::Edcm(EdcmOptions::default())) }),
//!     parameters: Some(Parameters { growth: Some(0.016), ..Default::default() }),
//!     ..Default::default()
//! };
//! assert!(headroom_proto::reflect(&spec).has_field_by_name("parameters"));
//! ```

use std::sync::LazyLock;

use prost_reflect::{DescriptorPool, DynamicMessage, MessageDescriptor};

/// The generated code.
#[allow(missing_docs, clippy::large_enum_variant)]
pub mod v1 {
    tonic::include_proto!("headroom.v1");
}

/// The encoded `FileDescriptorSet` of the API, comments included.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// [`DESCRIPTORS`], decoded.
pub fn descriptors() -> &'static DescriptorPool {
    static POOL: LazyLock<DescriptorPool> =
        LazyLock::new(|| DescriptorPool::decode(DESCRIPTORS).expect("the build script wrote valid descriptors"));
    &POOL
}

/// The descriptor of one of the API's messages.
pub fn descriptor_of<M: prost::Name>() -> MessageDescriptor {
    descriptors().get_message_by_name(&M::full_name()).expect("the API's descriptors have all its messages")
}

/// One of the API's messages, with its fields open to reflection.
pub fn reflect<M: prost::Name>(message: &M) -> DynamicMessage {
    let encoded = message.encode_to_vec();
    DynamicMessage::decode(descriptor_of::<M>(), &encoded[..]).expect("a message decodes by its own descriptor")
}

impl v1::RunState {
    /// Whether a run in this state will change no more.
    pub fn has_ended(self) -> bool {
        matches!(self, Self::Succeeded | Self::Failed | Self::Cancelled)
    }
}

impl v1::NetworkModel {
    /// Cuts the model into parts that each fit gRPC's default 4 MB message. There is at least one.
    pub fn into_parts(self) -> Vec<Self> {
        // With every text at its limit, this many rows of all four tables come to 3 MB.
        const ROWS: usize = 220;
        let (mut buses, mut branches) = (self.buses.into_iter(), self.branches.into_iter());
        let (mut loads, mut generators) = (self.loads.into_iter(), self.generators.into_iter());
        let first =
            Self { notes: self.notes, unread_tables: self.unread_tables, profiles: self.profiles, ..Self::default() };
        let tables = self.tables.into_iter().map(|block| Self { tables: vec![block], ..Self::default() });
        let mut parts: Vec<_> = std::iter::once(first).chain(tables).collect();
        while buses.len() + branches.len() + loads.len() + generators.len() > 0 {
            parts.push(Self {
                buses: buses.by_ref().take(ROWS).collect(),
                branches: branches.by_ref().take(ROWS).collect(),
                loads: loads.by_ref().take(ROWS).collect(),
                generators: generators.by_ref().take(ROWS).collect(),
                ..Self::default()
            });
        }
        parts
    }

    /// Adds a part's rows to the end of each table.
    pub fn append(&mut self, part: Self) {
        self.buses.extend(part.buses);
        self.branches.extend(part.branches);
        self.loads.extend(part.loads);
        self.generators.extend(part.generators);
        self.notes.extend(part.notes);
        self.tables.extend(part.tables);
        self.unread_tables.extend(part.unread_tables);
        if !part.profiles.is_empty() {
            self.profiles = part.profiles;
        }
    }
}

impl v1::RunSpec {
    /// The name of its tariff tables, if its question is `gb_tariffs`.
    pub fn tariff_tables(&self) -> Option<&str> {
        match self.question.as_ref()?.kind.as_ref()? {
            v1::question::Kind::GbTariffs(options) => Some(&options.tables),
            _ => None,
        }
    }

    /// Makes its question `gb_tariffs`, from the tables of this name.
    pub fn set_tariff_tables(&mut self, tables: String) {
        self.question =
            Some(v1::Question { kind: Some(v1::question::Kind::GbTariffs(v1::GbTariffOptions { tables })) });
    }
}

impl v1::TariffTables {
    /// Cuts the tables into parts that each fit gRPC's default 4 MB message. There is at least one.
    pub fn into_parts(mut self) -> Vec<Self> {
        // With every text at its limit, this many rows of both tables come to under 3 MB.
        const ROWS: usize = 100;
        let mut sites = std::mem::take(&mut self.sites).into_iter();
        let mut nodes = std::mem::take(&mut self.nodes).into_iter();
        let mut parts = vec![self];
        while sites.len() + nodes.len() > 0 {
            let (sites, nodes) = (sites.by_ref().take(ROWS).collect(), nodes.by_ref().take(ROWS).collect());
            parts.push(Self { sites, nodes, ..Self::default() });
        }
        parts
    }

    /// Adds a part's rows to the end of each table, and its operator if there is none yet.
    pub fn append(&mut self, part: Self) {
        self.operator = self.operator.take().or(part.operator);
        self.levels.extend(part.levels);
        self.sites.extend(part.sites);
        self.nodes.extend(part.nodes);
        self.notes.extend(part.notes);
    }
}

impl v1::ProfileData {
    /// Cuts the data into parts that each fit gRPC's default 4 MB message: the timeline, then each series.
    pub fn into_parts(mut self) -> impl Iterator<Item = Self> {
        let series = std::mem::take(&mut self.series).into_iter();
        std::iter::once(self).chain(series.map(|series| Self { series: vec![series], ..Self::default() }))
    }

    /// Adds a later part's series and notes.
    pub fn append(&mut self, part: Self) {
        self.series.extend(part.series);
        self.notes.extend(part.notes);
    }
}
