//! The published years that a run's charges are averaged with.

use headroom_bridge::invalid;
use headroom_proto::v1 as pb;
use headroom_store::{ChargingYear, Publication, Scope};
use tonic::Status;

use crate::Core;
use crate::protocol::names::{self, MAX_YEAR_CHARS, Name};
use crate::protocol::status::{decode, note, status, warning};
use crate::runs::advisories::number;
use crate::runs::sources::{MAX_SOURCES, method_of};

pub(crate) fn asks_for_tariffs(spec: &pb::RunSpec) -> bool {
    use pb::question::Kind;
    matches!(spec.question, Some(pb::Question { kind: Some(Kind::Tariffs(_) | Kind::GbTariffs(_)) }))
}

fn check(spec: &pb::RunSpec, mean: &pb::RollingMean) -> Result<(), Status> {
    if !asks_for_tariffs(spec) || !spec.source_runs.is_empty() {
        return Err(invalid("spec.mean", "needs the question `tariffs` or `gb_tariffs`, and no source runs"));
    } else if !(1..MAX_SOURCES).contains(&(mean.earlier_year_count as usize)) {
        return Err(invalid("spec.mean.earlier_year_count", format!("must be from 1 to {}", MAX_SOURCES - 1)));
    }
    mean.years.iter().try_for_each(|year| names::text("spec.mean.years", &year.charging_year, MAX_YEAR_CHARS).map(drop))
}

/// The calendar year in which the year to be priced starts, if that is given.
fn priced_year(mean: &pb::RollingMean) -> Result<Option<u32>, Status> {
    const FIELD: &str = "spec.mean.before_year";
    let start = ChargingYear::new(names::text(FIELD, &mean.before_year, MAX_YEAR_CHARS)?).start();
    if start.is_none() && !mean.before_year.is_empty() {
        Err(invalid(FIELD, "must be a year, such as 2029/30"))
    } else {
        Ok(start)
    }
}

/// The latest of the years that stand, oldest first, and what to say of the choice.
fn choose(
    all: Vec<Publication>,
    count: usize,
    before: Option<u32>,
) -> Result<(Vec<Publication>, Vec<pb::Notice>), Status> {
    let (mut years, unordered): (Vec<_>, Vec<_>) =
        all.into_iter().filter(|one| one.stands).partition(|one| one.year.start().is_some());
    years.retain(|one| before.is_none() || one.year.start() < before);
    years.sort_by_key(|one| one.year.start());
    // The one before the first counts too, since it might as well have been taken.
    let near = &years[years.len().saturating_sub(count + 1)..];
    if let Some([one, other]) = near.windows(2).find(|pair| pair[0].year.start() == pair[1].year.start()) {
        return Err(Status::failed_precondition(format!(
            "{:?} and {:?} are both published and start in one year, so it is not clear which the mean should take: name \
             the runs, with `headroom tariffs`",
            one.charging_year, other.charging_year
        )));
    }
    let years = years.split_off(years.len().saturating_sub(count));
    let starts: Vec<_> = years.iter().map(|one| one.year.start()).chain([before]).flatten().collect();
    let doubts = [
        (years.len() < count)
            .then(|| format!("{count} earlier years were asked for, and {} are published", years.len())),
        starts.windows(2).find(|pair| pair[0] + 1 != pair[1]).map(|pair| {
            format!("nothing is published for the year that starts in {}, so the mean skips it", pair[0] + 1)
        }),
        unordered
            .first()
            .map(|one| format!("{:?} is published and names no year, so the mean leaves it out", one.charging_year)),
    ];
    Ok((years, doubts.into_iter().flatten().map(|doubt| warning("missing_years", doubt)).collect()))
}

/// Refuses to publish a run for a year that is in its own mean, or that comes before one which is.
pub(crate) fn check_is_later(spec: &pb::RunSpec, charging_year: &str) -> Result<(), Status> {
    let Some(start) = ChargingYear::new(charging_year).start() else { return Ok(()) };
    let mut years = spec.mean.iter().flat_map(|mean| &mean.years).map(|year| &year.charging_year);
    years.find(|year| ChargingYear::new(year).start() >= Some(start)).map_or(Ok(()), |year| {
        Err(Status::failed_precondition(format!(
            "its tariffs are from a mean with {year}, which is not earlier than {charging_year}: run it again with \
             --before-year {charging_year}"
        )))
    })
}

impl Core {
    /// Fills in the years of a spec's mean, if it has one, and gives what the run should say of them.
    pub(crate) async fn pin_years(&self, scope: &Scope, spec: &mut pb::RunSpec) -> Result<Vec<pb::Notice>, Status> {
        let Some(mut mean) = spec.mean.take().filter(|mean| *mean != pb::RollingMean::default()) else {
            return Ok(Vec::new());
        };
        check(spec, &mean)?;
        // Tariff tables may say which year is being priced.
        let own_year = ChargingYear::new(&self.tables_year(scope, spec).await?).start();
        let (before, mut notices) = (priced_year(&mean)?.or(own_year), Vec::new());
        if mean.years.is_empty() {
            let (all, chosen) =
                (self.store.publications(scope).await.map_err(status)?, mean.earlier_year_count as usize);
            let (published, doubts) = choose(all, chosen, before)?;
            for one in published {
                let (run, priced) = self.pricing_run(scope, one.number).await?;
                if priced.network.is_empty() {
                    return Err(Status::failed_precondition(format!(
                        "{} was published from run {}, which priced no network and so has no charges for a mean: take fewer \
                         years, or name the runs to average with `headroom gb-tariffs`",
                        one.charging_year, one.number
                    )));
                } else if let [Some(then), Some(now)] = [method_of(&priced)?, method_of(spec)?]
                    && then != now
                {
                    return Err(Status::failed_precondition(format!(
                        "{} was published from run {}, by {then}, and this run is by {now}: supersede that, or name the runs to \
                         average with `headroom tariffs`",
                        one.charging_year, one.number
                    )));
                }
                mean.years.push(pb::EarlierYear { charging_year: one.charging_year, run });
            }
            notices = doubts;
        }
        let named: Vec<_> =
            mean.years.iter().map(|year| format!("{} (run {})", year.charging_year, number(&year.run))).collect();
        if !named.is_empty() {
            let message =
                format!("the tariffs are from the mean of this run's charges and those of {}", named.join(", "));
            notices.insert(0, note("earlier_years", message));
        }
        spec.mean = Some(mean);
        Ok(notices)
    }

    /// What has become doubtful in a run's mean, as runs have been published.
    pub(crate) async fn advise_on_mean(&self, scope: &Scope, run: &pb::Run) -> Result<Vec<pb::Notice>, Status> {
        let years = run.spec.as_ref().and_then(|spec| spec.mean.as_ref()).map_or(&[][..], |mean| &mean.years);
        let Some(last) = years.last() else { return Ok(Vec::new()) };
        let (published, mut doubts) = (self.store.publications(scope).await.map_err(status)?, Vec::new());
        for pb::EarlierYear { charging_year, run } in years {
            let stands = match published.iter().find(|one| one.stands && one.year == ChargingYear::new(charging_year)) {
                Some(one) => self.pricing_run(scope, one.number).await?.0 == *run,
                None => false,
            };
            if !stands {
                doubts.push(format!(
                    "its mean takes run {} for {charging_year}, and that is not what stands for the year",
                    number(run)
                ));
            }
        }
        if let [Some(last_start), Some(start)] =
            [&last.charging_year, &run.charging_year].map(|year| ChargingYear::new(year).start())
            && last_start + 1 < start
        {
            doubts.push(format!(
                "it is published for {}, and its mean stops at {}",
                run.charging_year, last.charging_year
            ));
        }
        Ok(doubts
            .into_iter()
            .map(|doubt| warning("outdated_mean", format!("run {}: {doubt}", number(&run.name))))
            .collect())
    }

    /// The name and the spec of the run whose charges are a published year's own. Those of a run with sources are already a mean.
    async fn pricing_run(&self, scope: &Scope, mut number: i64) -> Result<(String, pb::RunSpec), Status> {
        loop {
            let run = self.store.run(scope, number).await.map_err(status)?;
            let spec: pb::RunSpec = decode(&run.spec)?;
            match spec.source_runs.last() {
                Some(source) => number = Name::parse("spec.source_runs", source)?.run()?,
                None => return Ok((scope.name(run.path()), spec)),
            }
        }
    }
}
