//! Where an object is: its containers, their voltage and region, and its coordinates.

use super::object::Object;

const CONTAINED_BY: [&str; 6] = [
    "Equipment.EquipmentContainer",
    "ConnectivityNode.ConnectivityNodeContainer",
    "TopologicalNode.ConnectivityNodeContainer",
    "Bay.VoltageLevel",
    "Bay.Substation",
    "VoltageLevel.Substation",
];
/// An object, a bay, a voltage level and a substation. A model that has a ring of containers stops here.
const MOST_NESTED: usize = 4;

/// The object, and then each container outwards.
fn outwards(object: Object<'_>) -> impl Iterator<Item = Object<'_>> {
    std::iter::successors(Some(object), |inner| CONTAINED_BY.iter().find_map(|key| inner.link(key))).take(MOST_NESTED)
}

pub(super) fn substation(object: Object<'_>) -> Option<Object<'_>> {
    outwards(object).find(|container| container.class() == "Substation")
}

pub(super) fn region(object: Object<'_>) -> Option<Object<'_>> {
    let region = outwards(object).find_map(|own| own.link("Substation.Region").or_else(|| own.link("Line.Region")));
    region.filter(|region| region.is_declared())
}

pub(super) fn nominal_kv(object: Object<'_>) -> Option<f64> {
    let keys = [
        "TopologicalNode.BaseVoltage",
        "ConductingEquipment.BaseVoltage",
        "TransformerEnd.BaseVoltage",
        "VoltageLevel.BaseVoltage",
    ];
    let bases = outwards(object).flat_map(|own| keys.into_iter().filter_map(move |key| own.link(key)));
    bases.filter_map(|base| base.number("BaseVoltage.nominalVoltage")).find(|&kv| kv > 0.0)
}

/// The points of its own location, in order.
pub(super) fn route(object: Object<'_>) -> Vec<[f64; 2]> {
    let location = object.referrers("Location.PowerSystemResources").next();
    let location = location.or_else(|| object.link("PowerSystemResource.Location"));
    let point = |point: Object<'_>| {
        let [x, y] = ["PositionPoint.xPosition", "PositionPoint.yPosition"].map(|key| point.loose_number(key));
        Some((point.number("PositionPoint.sequenceNumber").unwrap_or(0.0), [x?, y?]))
    };
    let mut points: Vec<_> =
        location.iter().flat_map(|own| own.referrers("PositionPoint.Location")).filter_map(point).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.into_iter().map(|(_, point)| point).collect()
}

/// That of the object, or of the nearest container that is at one point.
pub(super) fn position(object: Object<'_>) -> Option<[f64; 2]> {
    outwards(object).filter(|own| own.class() != "Line").find_map(|own| route(own).first().copied())
}
