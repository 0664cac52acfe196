//! The engine's types to and from the API's messages.

use headroom_grid::{Branch, BranchKind, Bus, Control, Generator, Load, Network, Profiles, Series};
use headroom_pricing::{Cell, Column, ColumnKind, Notice, Table};
use headroom_proto::v1 as pb;
use tonic::Status;

use crate::invalid;

/// With every text at its limit, a block still fits gRPC's default message size.
const BLOCK_BYTES: usize = 1 << 20;
const BLOCK_ROWS: usize = 2_000;

/// Both directions for a struct whose fields have the same names on both sides. It names every field,
/// so that one added on either side does not compile until it is carried.
macro_rules! mirror {
    ($out:ident, $into:ident, $name:ident { $($field:ident),* } $(, $other:ident: $type:ty $(, message only: $($extra:ident),+)?)?) => {
        fn $out(value: $name) -> pb::$name {
            let $name { $($field,)* $($other)? } = value;
            pb::$name { $($field,)* $($other: Numbered::number($other), $($($extra: Default::default()),+)?)? }
        }

        fn $into(message: pb::$name) -> Option<$name> {
            let pb::$name { $($field,)* $($other, $($($extra: _),+)?)? } = message;
            Some($name { $($field,)* $($other: <$type>::from_number($other)?)? })
        }
    };
}

mirror!(bus_out, bus_in, Bus { id, kv, name, zone, shunt_mw, shunt_mvar, start_vm_pu, start_va_deg, x, y });
mirror!(branch_out, branch_in, Branch {
    id, from_bus, to_bus, r_pu, x_pu, b_pu, tap, shift_deg, rating_mva, offpeak_rating_mva, cost, length_km,
    expansion_factor, failures_per_year, repair_hours, out_of_service, sole_use, tap_v_pu, tap_bus, tap_band_pu, tap_min, tap_max, tap_step
}, kind: BranchKind, message only: cable, outage_group);
mirror!(
    load_out,
    load_in,
    Load {
        id,
        bus,
        p_mw,
        q_mvar,
        offpeak_p_mw,
        offpeak_q_mvar,
        customer_class,
        profile,
        interruptible_share,
        tolerable_eens_mwh
    }
);
mirror!(generator_out, generator_in, Generator {
    id, bus, p_mw, q_mvar, v_pu, offpeak_p_mw, offpeak_q_mvar, q_min_mvar, q_max_mvar, profile
}, control: Control);
mirror!(series_out, series_in, Series { id, is_mw, values, gaps });

/// An enum whose values the API numbers.
trait Numbered: Copy + PartialEq + 'static {
    const VALUES: &'static [(Self, i32)];

    fn number(self) -> i32 {
        Self::VALUES.iter().find(|(value, _)| *value == self).map_or(0, |&(_, number)| number)
    }

    fn from_number(number: i32) -> Option<Self> {
        Self::VALUES.iter().find(|(_, other)| *other == number).map(|&(value, _)| value)
    }
}

impl Numbered for BranchKind {
    const VALUES: &'static [(Self, i32)] = &[
        (Self::Line, pb::BranchKind::Line as i32),
        (Self::Transformer, pb::BranchKind::Transformer as i32),
        (Self::Switch, pb::BranchKind::Switch as i32),
    ];
}

impl Numbered for Control {
    const VALUES: &'static [(Self, i32)] = &[
        (Self::Slack, pb::Control::Slack as i32),
        (Self::Voltage, pb::Control::Voltage as i32),
        (Self::Fixed, pb::Control::Fixed as i32),
    ];
}

impl Numbered for ColumnKind {
    const VALUES: &'static [(Self, i32)] = &[
        (Self::Text, pb::ColumnType::Text as i32),
        (Self::Number, pb::ColumnType::Number as i32),
        (Self::Decimal, pb::ColumnType::Decimal as i32),
    ];
}

/// A network as a message.
pub fn network_out(network: Network) -> pb::NetworkModel {
    pb::NetworkModel {
        buses: network.buses.into_iter().map(bus_out).collect(),
        branches: network.branches.into_iter().map(branch_out).collect(),
        loads: network.loads.into_iter().map(load_out).collect(),
        generators: network.generators.into_iter().map(generator_out).collect(),
        notes: network.notes,
        ..Default::default()
    }
}

/// A message as a network, not yet checked. `field` is its place in the request.
pub fn network_in(model: pb::NetworkModel, field: &str) -> Result<Network, Status> {
    fn rows<M, T>(
        rows: Vec<M>,
        convert: fn(M) -> Option<T>,
        place: impl Fn(usize) -> String,
    ) -> Result<Vec<T>, Status> {
        let row = |(at, row)| convert(row).ok_or_else(|| invalid(place(at), "must be set to one of its values"));
        rows.into_iter().enumerate().map(row).collect()
    }
    Ok(Network {
        buses: model.buses.into_iter().filter_map(bus_in).collect(),
        branches: rows(model.branches, branch_in, |at| format!("{field}.branches[{at}].kind"))?,
        loads: model.loads.into_iter().filter_map(load_in).collect(),
        generators: rows(model.generators, generator_in, |at| format!("{field}.generators[{at}].control"))?,
        notes: model.notes,
    })
}

/// Profiles as a message.
pub fn profiles_out(profiles: Profiles) -> pb::ProfileData {
    pb::ProfileData {
        start_time: Some(prost_types::Timestamp { seconds: profiles.start_unix_s, nanos: 0 }),
        period_s: profiles.period_s as i32,
        series: profiles.series.into_iter().map(series_out).collect(),
        notes: profiles.notes,
    }
}

/// A message as checked profiles. `field` is its place in the request.
pub fn profiles_in(data: pb::ProfileData, field: &str) -> Result<Profiles, Status> {
    let start = data.start_time.filter(|start| start.nanos == 0);
    let profiles = Profiles {
        start_unix_s: start.ok_or_else(|| invalid(format!("{field}.start_time"), "is needed, to the second"))?.seconds,
        period_s: data.period_s.into(),
        series: data.series.into_iter().filter_map(series_in).collect(),
        notes: data.notes,
    };
    match profiles.problem() {
        Some((inner, cause)) => Err(invalid(format!("{field}.{inner}"), cause)),
        None => Ok(profiles),
    }
}

/// A notice as a message.
pub fn notice_out(notice: Notice) -> pb::Notice {
    pb::Notice { code: notice.code.into(), warning: notice.warning, message: notice.message }
}

/// A table in blocks. One with no rows still gives a block, which carries its columns.
pub fn table_out(table: Table) -> Vec<pb::RowBlock> {
    let column = |column: Column| pb::Column { id: column.name, r#type: column.kind.number(), unit: column.unit };
    let columns = table.columns.into_iter().map(column).collect();
    let empty = pb::RowBlock { table: table.name, columns, first_row: table.first_row as i64, rows: Vec::new() };
    let (mut blocks, mut block, mut bytes) = (Vec::new(), empty.clone(), 0);
    for cells in table.rows {
        if block.rows.len() == BLOCK_ROWS || bytes > BLOCK_BYTES {
            let next = pb::RowBlock { first_row: block.first_row + block.rows.len() as i64, ..empty.clone() };
            blocks.push(std::mem::replace(&mut block, next));
            bytes = 0;
        }
        bytes += cells.iter().map(|cell| 12 + cell.text().len()).sum::<usize>();
        block.rows.push(pb::Row { values: cells.into_iter().map(cell_out).collect() });
    }
    blocks.push(block);
    blocks
}

fn cell_out(cell: Cell) -> pb::Value {
    let kind = match cell {
        Cell::Blank => None,
        Cell::Text(text) => Some(pb::value::Kind::Text(text)),
        Cell::Number(number) => Some(pb::value::Kind::Number(number)),
        Cell::Decimal(amount) => Some(pb::value::Kind::Decimal(amount.to_string())),
    };
    pb::Value { kind }
}

/// A whole table from its blocks, in order. `None` if there are none.
pub fn table_in(blocks: impl IntoIterator<Item = pb::RowBlock>) -> Option<Table> {
    let cell = |value: pb::Value| match value.kind {
        None => Cell::Blank,
        Some(pb::value::Kind::Text(text)) => Cell::Text(text),
        Some(pb::value::Kind::Number(number)) => Cell::Number(number),
        Some(pb::value::Kind::Decimal(digits)) => digits.parse().map_or(Cell::Blank, Cell::Decimal),
    };
    let column = |column: pb::Column| Column {
        name: column.id,
        kind: ColumnKind::from_number(column.r#type).unwrap_or(ColumnKind::Text),
        unit: column.unit,
    };
    let mut table = None;
    for block in blocks {
        let columns = block.columns.into_iter().map(column).collect();
        let table = table.get_or_insert(Table { name: block.table, columns, first_row: 0, rows: Vec::new() });
        for row in block.rows {
            let mut cells: Vec<_> = row.values.into_iter().map(cell).collect();
            cells.resize(table.columns.len(), Cell::Blank);
            table.rows.push(cells);
        }
    }
    table
}
