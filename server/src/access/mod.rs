//! Who is calling, and what they may do.
//!
//! A gate in front of every route but health finds the [`Caller`] before any message is read. Each RPC
//! then asks for the role that it needs, and only that gives it a [`Scope`] to use the store with.

pub(crate) mod gate;
mod issuer;
mod lapse;
pub(crate) mod oidc;
mod signatures;

use headroom_proto::v1::Role;
use headroom_store::{Scope, Store, Workspace};
use tonic::service::Routes;
use tonic::{Request, Status};

use crate::protocol::names::Name;
use crate::protocol::status::status;

/// Marks our own tokens, for people and for scanners of leaked secrets.
pub(crate) const TOKEN_PREFIX: &str = "hrt_";
const MAX_USER_CHARS: usize = 250;

/// A known caller.
#[derive(Clone)]
pub(crate) struct Caller {
    pub(crate) actor: String,
    /// Each workspace that they have a role in. `None` for the operator, who may do anything.
    pub(crate) roles: Option<Vec<(Workspace, i64)>>,
    /// Why they may lack a role that they expect.
    hint: Option<String>,
    /// When their token ends.
    expire_ms: Option<i64>,
}

impl Caller {
    fn operator(actor: String) -> Self {
        Self { actor, roles: None, hint: None, expire_ms: None }
    }

    fn lacks(&self, role: &str) -> Status {
        let hint = self.hint.as_ref().map_or(String::new(), |hint| format!(", and {hint}"));
        Status::permission_denied(format!("this needs the role {role}{hint}"))
    }

    /// Splits a request into its caller and its message.
    pub(crate) fn of<M>(request: Request<M>) -> Result<(Self, M), Status> {
        let (_, mut extensions, message) = request.into_parts();
        Ok((extensions.remove().ok_or_else(|| Status::unauthenticated("the call did not pass the gate"))?, message))
    }

    pub(crate) fn require_operator(&self) -> Result<(), Status> {
        let refusal = "only the operator may do this: run the command with --db on the server's database";
        self.roles.as_ref().map_or(Ok(()), |_| Err(Status::permission_denied(refusal)))
    }

    /// The workspace of a name, if the caller has this role in it. One that they have no role in gets
    /// the same answer whether or not it exists.
    pub(crate) async fn enter(&self, store: &Store, name: Name<'_>, needed: Role) -> Result<Scope, Status> {
        let workspace = match &self.roles {
            None => {
                let found = store.workspace(name.workspace).await.map_err(status)?;
                found.ok_or_else(|| Status::not_found(format!("workspaces/{} was not found", name.workspace)))?
            }
            Some(roles) => {
                let fits =
                    |(workspace, role): &&(Workspace, i64)| workspace.name == name.workspace && *role >= needed as i64;
                let needs = format!("{} in workspaces/{}", format!("{needed:?}").to_lowercase(), name.workspace);
                roles.iter().find(fits).ok_or_else(|| self.lacks(&needs))?.0.clone()
            }
        };
        Ok(Scope { workspace, actor: self.actor.clone() })
    }
}

/// Makes every caller of these routes the operator.
pub(crate) fn as_operator(routes: Routes, user: &str) -> Routes {
    let user: String = user.chars().filter(|letter| !letter.is_control()).take(MAX_USER_CHARS).collect();
    let caller = Caller::operator(format!("local:{}", if user.is_empty() { "unnamed" } else { &user }));
    routes.into_axum_router().layer(axum::Extension(caller)).into()
}
