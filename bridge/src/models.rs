//! Prepared networks, kept by the hash of what they were made from.

use std::sync::{Arc, Mutex, PoisonError};

use headroom_grid::{Problem, Profiles, Table};
use headroom_pricing::{Cause, Model, TariffTables};
use headroom_proto::v1 as pb;
use prost::Message;
use sha2::{Digest, Sha256};
use tonic::Status;

use crate::{changes, invalid, invalid_fields, tariff_tables, wire};

const MOST_KEPT: usize = 16;
const MOST_KEPT_BYTES: usize = 512 << 20;
/// A prepared network with its solved scenarios takes about this many times its encoded size.
const NETWORK_GROWTH: usize = 30;

/// The SHA-256 of some bytes, in hexadecimal.
pub fn sha256_hex(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Applies changes to a network, checks the result and prepares it.
pub fn build_model(
    network: pb::NetworkModel,
    changes: &[pb::Change],
    profiles: Option<Profiles>,
) -> Result<Model, Status> {
    let changes::Changed { model, load_scalings, generator_scalings, cost_index } = changes::apply(network, changes)?;
    let groups = model.branches.iter().map(|branch| branch.outage_group.clone()).collect();
    let network = wire::network_in(model, "spec.changes, once applied")?;
    // Rows have moved, so a problem names its row by id.
    let ids = |table: Table| -> Vec<String> {
        match table {
            _ if changes.is_empty() => Vec::new(),
            Table::Buses => network.buses.iter().map(|bus| bus.id.clone()).collect(),
            Table::Branches => network.branches.iter().map(|branch| branch.id.clone()).collect(),
            Table::Loads => network.loads.iter().map(|load| load.id.clone()).collect(),
            Table::Generators | Table::Notes => network.generators.iter().map(|unit| unit.id.clone()).collect(),
        }
    };
    let ids = [Table::Buses, Table::Branches, Table::Loads, Table::Generators].map(ids);
    let fault = |problem: Problem| {
        let id = problem.cell.and_then(|(row, field)| Some((ids.get(problem.table as usize)?.get(row)?, field)));
        let cause = id.map_or(problem.to_string(), |(id, field)| {
            format!("{field} of {id:?} in {}: {}", problem.table.name(), problem.cause)
        });
        ("spec.changes".to_owned(), cause)
    };
    let model = Model::new(network).and_then(|model| model.with_outage_groups(groups));
    let model = model.map_err(|problems| invalid_fields(problems.into_iter().map(fault)))?;
    Ok(model.with_profiles(profiles).with_scalings(load_scalings, generator_scalings).with_cost_index(cost_index))
}

struct Kept {
    key: String,
    bytes: usize,
    model: Arc<Model>,
}

/// The most recently used models. Clones share them.
#[derive(Clone, Default)]
pub struct Models(Arc<Mutex<Vec<Kept>>>);

impl Models {
    /// The model of these inputs. NOT_FOUND if it is not kept and their content is left out.
    pub fn get(
        &self,
        network: &pb::Input,
        profiles: Option<&pb::Input>,
        changes: &[pb::Change],
    ) -> Result<Arc<Model>, Status> {
        self.keeping(key_of(network, profiles, changes), || {
            let bytes = NETWORK_GROWTH * network.content.len() + profiles.map_or(0, |input| input.content.len());
            let profiles = profiles.map(|input| wire::profiles_in(decode(input)?, "profiles")).transpose()?;
            Ok((build_model(decode(network)?, changes, profiles)?, bytes))
        })
    }

    /// The model of a shard, which may be a blend of two.
    pub fn of_shard(&self, request: &pb::RunShardRequest) -> Result<Arc<Model>, Status> {
        let network = request.network.as_ref().ok_or_else(|| invalid("network", "is needed"))?;
        let (profiles, changes) =
            (request.profiles.as_ref(), request.spec.as_ref().map_or(&[][..], |spec| &spec.changes));
        let Some((blend, other)) = request.blend.as_ref().and_then(|blend| Some((blend, blend.network.as_ref()?)))
        else {
            return self.get(network, profiles, changes);
        };
        let keys = [key_of(network, profiles, changes), key_of(other, blend.profiles.as_ref(), &blend.changes)];
        self.keeping(format!("{keys:?} {:?}", blend.causes), || {
            let (earlier, later) =
                (self.get(network, profiles, changes)?, self.get(other, blend.profiles.as_ref(), &blend.changes)?);
            let model = earlier
                .blended(&later, &causes_of(blend)?)
                .map_err(|error| Status::failed_precondition(error.to_string()))?;
            Ok((
                model,
                keys.iter().filter_map(|key| self.find(key)).map(|kept| kept.bytes).max().unwrap_or(MOST_KEPT_BYTES),
            ))
        })
    }

    /// `make` gives a model with about its size in bytes.
    fn keeping(
        &self,
        key: String,
        make: impl FnOnce() -> Result<(Model, usize), Status>,
    ) -> Result<Arc<Model>, Status> {
        let kept = match self.find(&key) {
            Some(kept) => kept,
            None => make().map(|(model, bytes)| Kept { key, bytes, model: model.into() })?,
        };
        let model = kept.model.clone();
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|other| other.key != kept.key);
        all.insert(0, kept);
        while all.len() > MOST_KEPT
            || (all.len() > 1 && all.iter().map(|kept| kept.bytes).sum::<usize>() > MOST_KEPT_BYTES)
        {
            all.pop();
        }
        Ok(model)
    }

    fn find(&self, key: &str) -> Option<Kept> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().find(|kept| kept.key == key).map(|kept| Kept {
            key: key.into(),
            bytes: kept.bytes,
            model: kept.model.clone(),
        })
    }
}

fn key_of(network: &pb::Input, profiles: Option<&pb::Input>, changes: &[pb::Change]) -> String {
    let encoded: Vec<u8> = changes.iter().flat_map(Message::encode_length_delimited_to_vec).collect();
    format!("{} {} {}", network.sha256, profiles.map_or("", |input| &input.sha256), sha256_hex(&encoded))
}

fn causes_of(blend: &pb::Blend) -> Result<Vec<Cause>, Status> {
    let cause = |word: &String| Cause::ALL.iter().copied().find(|cause| cause.name() == word);
    blend
        .causes
        .iter()
        .map(|word| cause(word).ok_or_else(|| invalid("blend.causes", "has a word that is no cause")))
        .collect()
}

/// A shard's tariff tables, which may be a blend of two sets, if it was given any.
pub fn tariff_tables_of(request: &pb::RunShardRequest) -> Result<Option<TariffTables>, Status> {
    let Some(mut tables) = request.tariff_tables.as_ref().map(decode::<pb::TariffTables>).transpose()? else {
        return Ok(None);
    };
    if let Some((blend, later)) = request.blend.as_ref().and_then(|blend| Some((blend, blend.tariff_tables.as_ref()?)))
    {
        tables = tariff_tables::blended([&tables, &decode(later)?], &causes_of(blend)?)?;
    }
    tariff_tables::tables_in(&tables).map(Some)
}

fn decode<M: Message + Default>(input: &pb::Input) -> Result<M, Status> {
    if input.content.is_empty() {
        return Err(Status::not_found("the inputs are not cached: send their content"));
    }
    let message = M::decode(input.content.clone()).ok().filter(|_| sha256_hex(&input.content) == input.sha256);
    message.ok_or_else(|| {
        Status::failed_precondition(format!("the stored input {} no longer has that hash: it is damaged", input.sha256))
    })
}
