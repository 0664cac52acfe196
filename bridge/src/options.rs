//! Typed option messages to and from the plain values that the engine's options are read from.
//!
//! This goes by the descriptors, so a new method needs no conversion code. An enum value is its own
//! word in lower case (`FLOW_MODEL_DC` is `dc`), and a field that is not set is left out.

use prost_reflect::{
    DynamicMessage, EnumDescriptor, FieldDescriptor, Kind, MessageDescriptor, ReflectMessage, Value as Field,
};
use serde_json::{Map, Value};
use tonic::Status;

use crate::invalid;

/// An enum's words and their numbers, without the value that means "not set".
pub fn words(descriptor: &EnumDescriptor) -> Vec<(String, i32)> {
    let prefix = descriptor.default_value().name().trim_end_matches("UNSPECIFIED").len();
    let values = descriptor.values().filter(|value| value.number() != 0);
    values.map(|value| (value.name()[prefix..].to_lowercase(), value.number())).collect()
}

/// The comment above a field, as one line with no full stop.
pub fn comment(field: &FieldDescriptor) -> String {
    let file = field.parent_file();
    let mut locations = file.file_descriptor_proto().source_code_info.iter().flat_map(|info| &info.location);
    let found =
        locations.find(|location| location.path == field.path()).map_or("", |location| location.leading_comments());
    found.split_whitespace().collect::<Vec<_>>().join(" ").trim_end_matches('.').into()
}

/// `path` is the message's place in the request.
pub fn to_value<M: prost::Name>(message: &M, path: &str) -> Result<Value, Status> {
    message_out(&headroom_proto::reflect(message), path)
}

fn message_out(message: &DynamicMessage, path: &str) -> Result<Value, Status> {
    let mut object = Map::new();
    for (field, value) in message.fields() {
        let value = field_out(&field, value, &format!("{path}.{}", field.name()))?;
        // An empty message still says which member of a oneof is chosen.
        if field.containing_oneof().is_some() || value.as_object().is_none_or(|inner| !inner.is_empty()) {
            object.insert(field.name().into(), value);
        }
    }
    Ok(object.into())
}

fn field_out(field: &FieldDescriptor, value: &Field, path: &str) -> Result<Value, Status> {
    Ok(match (value, field.kind()) {
        (Field::Bool(flag), _) => (*flag).into(),
        (Field::I32(count), _) => (*count).into(),
        (Field::U32(count), _) => (*count).into(),
        (Field::String(text), _) => text.as_str().into(),
        (Field::F64(number), _) if number.is_finite() => (*number).into(),
        (Field::F64(_), _) => return Err(invalid(path, "is not a finite number")),
        (Field::EnumNumber(number), Kind::Enum(descriptor)) => {
            let word = words(&descriptor).into_iter().find(|(_, other)| other == number);
            word.ok_or_else(|| invalid(path, format!("{number} is not one of its values")))?.0.into()
        }
        (Field::Message(inner), _) => message_out(inner, path)?,
        (Field::List(items), _) => {
            let item = |(at, item)| field_out(field, item, &format!("{path}[{at}]"));
            items.iter().enumerate().map(item).collect::<Result<_, _>>()?
        }
        _ => return Err(Status::internal(format!("{path} has a type that options cannot have"))),
    })
}

/// Fails where the value has something that the message has no field for.
pub fn from_value<M: prost::Name + Default>(value: &Value) -> Result<M, Status> {
    let message = message_in(headroom_proto::descriptor_of::<M>(), value)?;
    message.transcode_to().map_err(|error| Status::internal(error.to_string()))
}

fn message_in(descriptor: MessageDescriptor, value: &Value) -> Result<DynamicMessage, Status> {
    let mut message = DynamicMessage::new(descriptor);
    for (name, value) in value.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
        let field = message.descriptor().get_field_by_name(name);
        let field = field.ok_or_else(|| invalid(name, format!("is not a field of {}", message.descriptor().name())))?;
        let value = field_in(&field, value)?;
        message.try_set_field(&field, value).map_err(|_| invalid(name, "has the wrong type"))?;
    }
    Ok(message)
}

fn field_in(field: &FieldDescriptor, value: &Value) -> Result<Field, Status> {
    let converted = match (value, field.kind()) {
        (Value::Array(items), _) => {
            Some(Field::List(items.iter().map(|item| field_in(field, item)).collect::<Result<_, _>>()?))
        }
        (Value::Object(_), Kind::Message(inner)) => Some(Field::Message(message_in(inner, value)?)),
        (Value::String(word), Kind::Enum(descriptor)) => {
            words(&descriptor).into_iter().find(|(other, _)| other == word).map(|(_, number)| Field::EnumNumber(number))
        }
        (Value::String(text), Kind::String) => Some(Field::String(text.clone())),
        (Value::Bool(flag), Kind::Bool) => Some(Field::Bool(*flag)),
        (_, Kind::Double) => value.as_f64().map(Field::F64),
        (_, Kind::Int32) => value.as_i64().and_then(|count| count.try_into().ok()).map(Field::I32),
        (_, Kind::Uint32) => value.as_u64().and_then(|count| count.try_into().ok()).map(Field::U32),
        _ => None,
    };
    converted.ok_or_else(|| invalid(field.name(), format!("cannot be {value}")))
}
