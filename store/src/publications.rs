//! Published runs. Of those for one year, the last to be published stands.

use crate::db::{Tx, params};
use crate::{ChargingYear, Error, Result, Scope, Store, now_ms, state};

/// A published run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Publication {
    /// The run's id in names.
    pub number: i64,
    /// Its year, as it was spelt.
    pub charging_year: String,
    /// What that means.
    pub year: ChargingYear,
    /// When it was last published.
    pub publish_ms: i64,
    /// Whether no other has superseded it.
    pub stands: bool,
}

impl Tx {
    pub(crate) async fn publications(&mut self, scope: &Scope) -> Result<Vec<Publication>> {
        let sql =
            "SELECT number, charging_year, publish_ms FROM runs WHERE workspace_id = $1 AND charging_year IS NOT NULL
                   ORDER BY publish_ms DESC, number DESC";
        let mut all = Vec::<Publication>::new();
        for (number, charging_year, publish_ms) in self.all::<(_, String, _)>(sql, params![scope.workspace.id]).await? {
            let year = ChargingYear::new(&charging_year);
            let stands = all.iter().all(|later| later.year != year);
            all.push(Publication { number, charging_year, year, publish_ms, stands });
        }
        Ok(all)
    }
}

impl Store {
    /// A workspace's published runs, the last to be published first.
    pub async fn publications(&self, scope: &Scope) -> Result<Vec<Publication>> {
        self.db.read().await?.publications(scope).await
    }

    /// Gives a run that succeeded a charging year, for good, and makes it the one that stands. Returns its id.
    pub async fn publish_run(&self, scope: &Scope, number: i64, charging_year: &str, supersede: bool) -> Result<i64> {
        let mut tx = self.db.write().await?;
        tx.lock_workspace(scope).await?;
        let run = tx.lock_run(scope, number).await?;
        let (name, year) = (scope.name(run.path()), ChargingYear::new(charging_year));
        if let Some(own) = run.charging_year.as_ref().filter(|own| ChargingYear::new(own) != year) {
            return Err(Error::Refused(format!("{name} is already published for {own}")));
        } else if run.state != state::SUCCEEDED {
            return Err(Error::Refused(format!("{name} has not succeeded")));
        }
        let standing = tx.publications(scope).await?.into_iter().find(|other| other.year == year);
        let (mut publish_ms, mut detail) = (now_ms(), charging_year.to_owned());
        if let Some(Publication { number: other, charging_year, publish_ms: other_ms, .. }) = standing {
            match (supersede, other == number) {
                // A retry.
                (false, true) => return Ok(run.id),
                (false, false) => {
                    return Err(Error::Refused(format!(
                        "run {other} is already published for {charging_year}: ask to supersede it"
                    )));
                }
                (true, true) => {}
                (true, false) => detail += &format!(", in place of run {other}"),
            }
            // The other front's clock may be ahead of this one's.
            publish_ms = publish_ms.max(other_ms + 1);
        }
        let sql =
            "UPDATE runs SET charging_year = COALESCE(charging_year, $2), publish_ms = $3, transient = 0 WHERE id = $1";
        tx.run(sql, params![run.id, charging_year, publish_ms]).await?;
        tx.commit_as(scope, "publish", &run.path(), &detail).await?;
        Ok(run.id)
    }
}
