//! The flags that average a run's charges with those of published years.

use anyhow::{Result, bail};
use headroom_proto::v1 as pb;
use headroom_proto::v1::question::Kind;

pub(crate) fn add_flags(command: clap::Command) -> clap::Command {
    let flag = |id: &'static str, long: &'static str| clap::Arg::new(id).long(long).help_heading("Tariffs");
    command.args([
        flag("earlier_years", "earlier-years").value_name("N").value_parser(clap::value_parser!(u32)).help(
            "Make tariffs from the mean of these charges and those of the last N published years. 0 takes no mean",
        ),
        flag("before_year", "before-year").value_name("YEAR").help(
            "Take only years before this one into the mean, as when a published year is priced again. '' takes any",
        ),
    ])
}

/// Lays the flags over a spec's mean. One that is asked another question has none.
pub(crate) fn lay_over(spec: &mut pb::RunSpec, matches: &clap::ArgMatches, is_pricing: bool) -> Result<()> {
    let mut mean = spec.mean.take().unwrap_or_default();
    if !is_pricing {
        return Ok(());
    }
    let before_year = matches.get_one::<String>("before_year");
    mean.earlier_year_count = matches.get_one("earlier_years").copied().unwrap_or(mean.earlier_year_count);
    mean.before_year = before_year.cloned().unwrap_or(mean.before_year);
    if mean.earlier_year_count > 0 {
        spec.question.get_or_insert_default().kind.get_or_insert(Kind::Tariffs(Default::default()));
        spec.mean = Some(mean);
    } else if before_year.is_some_and(|year| !year.is_empty()) {
        bail!("--before-year needs --earlier-years");
    } else if matches.contains_id("earlier_years") {
        // Leaving it out would keep a scenario's.
        spec.mean = Some(pb::RollingMean::default());
    }
    Ok(())
}

/// Whether a server has dropped a spec's mean, as one that is older than the field does.
pub(crate) fn is_dropped(sent: &pb::RunSpec, stored: Option<&pb::RunSpec>) -> bool {
    sent.mean.as_ref().is_some_and(|mean| mean.earlier_year_count > 0)
        && stored.is_none_or(|stored| stored.mean.is_none())
}
