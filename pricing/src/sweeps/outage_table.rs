//! What a run says of its outages.

use headroom_grid::Outage;

use super::Work;
use crate::operating::{Contingency, Inputs, grouped};
use crate::results::{Notice, Order, Result, Table};

/// One outage in one scenario.
pub(super) struct Studied<'a> {
    pub(super) scenario: &'a str,
    pub(super) outcome: Outage,
    /// Whether the branches that it closes were left open.
    pub(super) is_unswitched: bool,
}

/// `all` has every outage of the first scenario, and then those of the next.
pub(super) fn report(work: &mut Work<'_>, outages: &[Contingency], all: &[Studied<'_>]) -> Result<()> {
    let islanding = all.iter().take(outages.len()).filter(|studied| studied.outcome.dead_buses > 0).count();
    let message = format!("outages that cut buses off: {islanding}. The table of outages has the load that each loses");
    work.notify((islanding > 0).then(|| Notice::note("islanding_outages", message)));
    let notices = switching_notices(work.inputs, outages);
    work.notify(notices);

    let (branches, outage) = (work.inputs.branches(), |row: usize| &outages[all[row].outcome.index]);
    let mut table = Table::new("outages", all.len())
        .text("outage", |row| &outage(row).id)
        .text("status", |row| all[row].outcome.status.name())
        .number("lost_load_mw", "MW", |row| all[row].outcome.lost_load_mw)
        .number("dead_buses", "", |row| all[row].outcome.dead_buses)
        .text("scenario", |row| all[row].scenario);
    if outages.iter().any(|outage| outage.moves.len() > 1 || !outage.closed.is_empty()) {
        let ids = |places: &[usize]| {
            let mut ids: Vec<_> = places.iter().take(MOST_NAMED).map(|&branch| branches[branch].id.clone()).collect();
            ids.extend((places.len() > MOST_NAMED).then(|| format!("and {} more", places.len() - MOST_NAMED)));
            ids.join("; ")
        };
        table = table
            .text("opened", |row| ids(&outage(row).opened))
            .text("closed", |row| ids(if all[row].is_unswitched { &[] } else { &outage(row).closed }));
    }
    work.emit(table)
}

/// With ids at their limit, a block of rows still fits a message.
const MOST_NAMED: usize = 12;

/// Whether some branches are all joined to each other.
fn meet(inputs: Inputs<'_>, branches: &[usize]) -> bool {
    let ends = || branches.iter().map(|&branch| inputs.circuit().ends(branch));
    let mut buses: Vec<_> = ends().flatten().collect();
    buses.order();
    buses.dedup();
    let pairs = ends().map(|ends| ends.map(|bus| buses.partition_point(|&other| other < bus)));
    grouped(buses.len(), pairs).into_iter().all(|first| first == 0)
}

fn switching_notices(inputs: Inputs<'_>, outages: &[Contingency]) -> Vec<Notice> {
    let groups = || outages.iter().filter(|outage| outage.is_protected && outage.opened.len() > 1);
    let (count, members) = (groups().count(), groups().map(|group| group.opened.len()).sum::<usize>());
    let together = format!("outage groups: {count}. Their {members} branches go out together, and not singly");
    let closing = outages.iter().filter(|outage| !outage.closed.is_empty()).count();
    let switched = format!("outages after which open points are closed: {closing}. The table of outages names them");
    let idle = "--restore closes nothing, since no branch that is out of service would bring load back";
    let mut is_grouped = vec![false; inputs.branches().len()];
    groups()
        .filter(|group| group.closed.is_empty())
        .flat_map(|group| &group.opened)
        .for_each(|&at| is_grouped[at] = true);
    let opens_part = |outage: &&Contingency| {
        !outage.is_protected && !outage.closed.is_empty() && matches!(*outage.opened, [only] if is_grouped[only])
    };
    let what = "contingencies that switch after one branch of an outage group, and so do not replace that group's outage \
                (open all its branches to do that)";
    let apart = "outage groups whose branches do not all meet, as those of one circuit would";
    let notices = [
        (count > 0).then(|| Notice::note("outage_groups", together)),
        Notice::listing(
            "scattered_groups",
            apart,
            groups().filter(|group| !meet(inputs, &group.opened)).map(|group| &group.id),
        ),
        (closing > 0).then(|| Notice::note("switched_outages", switched)),
        (closing == 0 && inputs.restores()).then(|| Notice::warning("nothing_restored", idle.into())),
        Notice::listing("part_of_group", what, outages.iter().filter(opens_part).map(|outage| &outage.id)),
    ];
    notices.into_iter().flatten().collect()
}
