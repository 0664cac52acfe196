//! What every run says of its groups and its switching, whatever its method.

use std::collections::BTreeMap;

use super::{Contingency, Inputs, grouped};
use crate::results::{Notice, Order};

const PART_OF_GROUP: &str = "contingencies that switch after one branch of an outage group, and so do not replace that \
                             group's outage (open all its branches to do that)";
const OUT_OF_PHASE: &str = "contingencies that close a loop between different vector groups, which drives a large flow \
                            round it or turns a slack with no angle of its own";
const OPEN_ALREADY: &str =
    "contingencies that open a branch which is out of service, and so may lack the action `close`";

impl Inputs<'_> {
    /// A warning of the groups that are likely mistakes, whether or not the run has outages.
    pub(super) fn scattered_groups(self) -> Option<Notice> {
        let groups =
            self.model.outage_groups.iter().any(|group| !group.is_empty()).then(|| self.model.single_outages())?;
        let scattered = groups.iter().filter(|group| group.opened.len() > 1 && !self.meet(&group.opened));
        let what = "outage groups whose branches do not all meet, as those of one circuit would";
        Notice::listing("scattered_groups", what, scattered.map(|group| &group.id))
    }

    /// A slip in one row splits a group in two, so these are the names that have one branch or that are much like another.
    pub(super) fn split_groups(self) -> Option<Notice> {
        let (mut members, mut spellings) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, usize>::new());
        for (place, branch) in self.branches().iter().enumerate() {
            self.model
                .outage_group(place)
                .into_iter()
                .for_each(|group| members.entry(group).or_default().push(&branch.id));
        }
        members.retain(|group, ids| ids[..] != [group]);
        let plain = |group: &str| group.to_lowercase().split_whitespace().collect::<String>();
        members.keys().for_each(|group| *spellings.entry(plain(group)).or_default() += 1);
        let split = members.iter().filter(|(group, ids)| ids.len() == 1 || spellings[&plain(group)] > 1);
        let what = "outage groups that may be misspelt, since they have one branch or differ from another only in case or spaces";
        Notice::listing("split_groups", what, split.map(|(group, _)| group))
    }

    fn meet(self, branches: &[usize]) -> bool {
        let ends = || branches.iter().map(|&branch| self.circuit().ends(branch));
        let mut buses: Vec<_> = ends().flatten().collect();
        buses.order();
        buses.dedup();
        let pairs = ends().map(|ends| ends.map(|bus| buses.partition_point(|&other| other < bus)));
        grouped(buses.len(), pairs).into_iter().all(|first| first == 0)
    }

    pub(super) fn switching_notices(self, outages: &[Contingency]) -> Vec<Notice> {
        let groups = || outages.iter().filter(|outage| outage.is_protected && outage.opened.len() > 1);
        let (count, members) = (groups().count(), groups().map(|group| group.opened.len()).sum::<usize>());
        let together = format!("outage groups: {count}. Their {members} branches go out together, and not singly");
        let closing = outages.iter().filter(|outage| !outage.closed.is_empty()).count();
        let idle = "--restore closes nothing, since no branch that is out of service would bring load back";

        let (branches, mut is_grouped) = (self.branches(), vec![false; self.branches().len()]);
        let unswitched = groups().filter(|group| group.closed.is_empty());
        unswitched.flat_map(|group| &group.opened).for_each(|&branch| is_grouped[branch] = true);
        let listing = |code, what, is_meant: &dyn Fn(&Contingency) -> bool| {
            Notice::listing(code, what, outages.iter().filter(|outage| is_meant(outage)).map(|outage| &outage.id))
        };
        let notices = [
            (count > 0).then(|| Notice::note("outage_groups", together)),
            (closing > 0)
                .then(|| Notice::note("switched_outages", format!("outages with open points to close: {closing}"))),
            (closing == 0 && self.parameters.restore).then(|| Notice::warning("nothing_restored", idle.into())),
            listing("part_of_group", PART_OF_GROUP, &|outage| {
                !outage.is_protected
                    && !outage.closed.is_empty()
                    && matches!(*outage.opened, [only] if is_grouped[only])
            }),
            listing("out_of_phase", OUT_OF_PHASE, &|outage| {
                !outage.closed.is_empty() && self.circuit().closes_out_of_phase(&outage.moves)
            }),
            listing("opens_nothing", "contingencies that open nothing, whose ids may be misspelt", &|outage| {
                outage.opened.is_empty()
            }),
            listing("open_already", OPEN_ALREADY, &|outage| {
                outage.opened.iter().any(|&branch| branches[branch].out_of_service)
            }),
        ];
        notices.into_iter().flatten().collect()
    }
}
