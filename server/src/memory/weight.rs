//! What an encoded message would take in memory, found without decoding it.
//!
//! An empty row is two bytes on the wire, and hundreds once it is decoded.

use std::collections::HashMap;
use std::sync::LazyLock;

use prost::DecodeError;
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use tonic::Status;

/// With the slack, this admits the most rows that a network may have, however short their ids.
const MAX_GROWTH: usize = 20;
const SLACK_BYTES: usize = 40 << 20;
/// A `String` or a `Vec`, and the least that an allocation takes.
const HANDLE_BYTES: usize = 24;
const ALLOCATION_BYTES: usize = 16;

/// About the size of a message's struct. No message of the API holds itself.
fn own_bytes(message: &MessageDescriptor) -> usize {
    let of = |field: FieldDescriptor| match field.kind() {
        _ if field.is_list() || field.is_map() => HANDLE_BYTES,
        Kind::String | Kind::Bytes => HANDLE_BYTES,
        Kind::Message(inner) => own_bytes(&inner),
        _ => 8,
    };
    let plain: usize = message.fields().filter(|field| field.containing_oneof().is_none()).map(of).sum();
    plain + message.oneofs().map(|choice| 8 + choice.fields().map(of).max().unwrap_or(0)).sum::<usize>()
}

static OWN_BYTES: LazyLock<HashMap<String, usize>> = LazyLock::new(|| {
    let ours = headroom_proto::descriptors().all_messages().filter(|message| message.package_name() == "headroom.v1");
    ours.map(|message| (message.full_name().into(), own_bytes(&message))).collect()
});

/// It stops where decoding would, or once the total is past `most`.
fn add_fields(
    message: &MessageDescriptor,
    mut bytes: &[u8],
    total: &mut usize,
    most: usize,
) -> Result<(), DecodeError> {
    while !bytes.is_empty() && *total <= most {
        let (number, wire) = decode_key(&mut bytes)?;
        let mut content = bytes;
        skip_field(wire, number, &mut bytes, DecodeContext::default())?;
        content = &content[..content.len() - bytes.len()];
        let Some(field) = message.get_field(number) else { continue };
        let count = usize::from(field.is_list());
        if wire != WireType::LengthDelimited {
            *total += 8 * count;
            continue;
        }
        decode_varint(&mut content)?;
        match field.kind() {
            Kind::Message(inner) => {
                *total += count * OWN_BYTES.get(inner.full_name()).unwrap_or(&HANDLE_BYTES);
                add_fields(&inner, content, total, most)?;
            }
            Kind::String | Kind::Bytes => *total += count * HANDLE_BYTES + ALLOCATION_BYTES + content.len(),
            Kind::Double => *total += content.len(),
            _ => *total += 4 * content.len(),
        }
    }
    Ok(())
}

/// The messages of one call so far.
#[derive(Default)]
pub(crate) struct Weight {
    pub(crate) encoded_bytes: usize,
    pub(crate) decoded_bytes: usize,
}

impl Weight {
    /// Refuses messages that grow more than valid ones can. Decoding says what is wrong with one that is damaged.
    pub(crate) fn add(&mut self, message: &MessageDescriptor, bytes: &[u8]) -> Result<(), Status> {
        self.encoded_bytes += bytes.len();
        let most = SLACK_BYTES + MAX_GROWTH * self.encoded_bytes;
        let _ = add_fields(message, bytes, &mut self.decoded_bytes, most);
        if self.decoded_bytes > most {
            let (kb, mb) = (self.encoded_bytes >> 10, most >> 20);
            return Err(Status::resource_exhausted(format!(
                "the request has too many empty rows: its {kb} kB would take over {mb} MB once read"
            )));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use headroom_proto::{descriptor_of, v1 as pb};
    use prost::Message;

    use super::*;

    #[test]
    fn a_row_is_taken_for_about_its_size() {
        fn check<M: prost::Name>() {
            let ratio = own_bytes(&descriptor_of::<M>()) as f64 / size_of::<M>() as f64;
            assert!((0.8..1.4).contains(&ratio), "{}: {ratio}", M::NAME);
        }
        [check::<pb::Bus>, check::<pb::Branch>, check::<pb::Load>, check::<pb::Change>, check::<pb::Value>]
            .iter()
            .for_each(|check| check());
    }

    #[test]
    fn the_most_valid_rows_pass_however_short_and_empty_ones_do_not() {
        let weigh = |branch: &dyn Fn(usize) -> pb::Branch| {
            let model =
                pb::NetworkModel { branches: (0..headroom_grid::MAX_ROWS).map(branch).collect(), ..Default::default() };
            // An unknown group, which decoding skips, must hide nothing.
            let bytes = [&[0xA3, 0x06, 0xA4, 0x06][..], &model.encode_to_vec()].concat();
            Weight::default().add(&descriptor_of::<pb::NetworkModel>(), &bytes)
        };
        let switch = |row: usize| pb::Branch {
            id: format!("{row:x}"),
            from_bus: "ab".into(),
            to_bus: "cd".into(),
            kind: pb::BranchKind::Switch.into(),
            ..Default::default()
        };
        assert!(weigh(&switch).is_ok());
        assert!(weigh(&|_| pb::Branch::default()).is_err());
    }
}
