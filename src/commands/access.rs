//! `workspace` and `token`.

use anyhow::Result;
use headroom_proto::v1 as pb;
use headroom_proto::v1::workspace_service_client::WorkspaceServiceClient;

use crate::output::{remark, say};
use crate::session::{Connection, Session, Work, all_pages};

const WORKSPACE_FIELDS: &[&str] = &["name", "role", "create_time"];
const TOKEN_FIELDS: &[&str] = &["name", "role", "create_time", "expire_time", "revoke_time"];

#[derive(Clone, Copy, clap::ValueEnum)]
enum Role {
    /// Reads, and asks questions of runs
    Viewer = pb::Role::Viewer as isize,
    /// Also uploads, runs, schedules and deletes
    Analyst = pb::Role::Analyst as isize,
    /// Also publishes, manages access, and reads the audit log
    Admin = pb::Role::Admin as isize,
}

#[derive(clap::Args)]
pub(crate) struct WorkspaceArgs {
    #[command(subcommand)]
    command: WorkspaceCommand,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Subcommand)]
enum WorkspaceCommand {
    /// Make a workspace. This needs the database itself
    Create {
        /// Its id
        id: String,
    },
    /// List those that you have a role in
    List,
    /// Delete an empty workspace. This needs the database itself
    Delete {
        /// Its id
        id: String,
    },
    /// Give a user or a group of the company's sign-in a role in --workspace
    Grant {
        /// user:ID or group:ID
        principal: String,
        /// What they may do
        #[arg(long)]
        role: Role,
    },
    /// Take a user's or a group's role away
    Revoke {
        /// user:ID or group:ID
        principal: String,
    },
    /// List the users and groups that have a role
    Members,
    /// List who did what, and when
    Audit,
}

#[derive(clap::Args)]
pub(crate) struct TokenArgs {
    #[command(subcommand)]
    command: TokenCommand,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Subcommand)]
enum TokenCommand {
    /// Make a token for --workspace, and print it this once. After the first, every caller of a server needs one
    Create {
        /// Its id, which the audit log shows
        id: String,
        /// What it may do
        #[arg(long)]
        role: Role,
        /// How long it works, in days
        #[arg(long, value_name = "N", default_value_t = 90, value_parser = clap::value_parser!(i64).range(1..=3_650))]
        days: i64,
    },
    /// List them
    List,
    /// Stop one from working
    Revoke {
        /// Its id
        id: String,
    },
}

pub(crate) async fn workspace(args: WorkspaceArgs) -> Result<()> {
    let body = async |session: &Session| {
        let (mut client, parent) = (WorkspaceServiceClient::new(session.wire()), session.parent.clone());
        let set = |principal, role| pb::SetMemberRequest {
            parent: session.parent.clone(),
            member: Some(pb::Member { principal, role }),
        };
        match args.command {
            WorkspaceCommand::Create { id } => session.show(
                client.create_workspace(pb::CreateWorkspaceRequest { workspace_id: id }).await?.get_ref(),
                WORKSPACE_FIELDS,
            ),
            WorkspaceCommand::List => session.list(
                &all_pages!(client.list_workspaces(pb::ListWorkspacesRequest::default()), workspaces),
                WORKSPACE_FIELDS,
            ),
            WorkspaceCommand::Delete { id } => Ok(client
                .delete_workspace(pb::DeleteWorkspaceRequest { name: format!("workspaces/{id}") })
                .await
                .map(drop)?),
            WorkspaceCommand::Grant { principal, role } => {
                Ok(client.set_member(set(principal, role as i32)).await.map(drop)?)
            }
            WorkspaceCommand::Revoke { principal } => Ok(client.set_member(set(principal, 0)).await.map(drop)?),
            WorkspaceCommand::Members => {
                let request = pb::ListMembersRequest { parent, ..Default::default() };
                session.list(&all_pages!(client.list_members(request), members), &["principal", "role"])
            }
            WorkspaceCommand::Audit => {
                let request = pb::ListAuditEventsRequest { parent, ..Default::default() };
                session.list(
                    &all_pages!(client.list_audit_events(request), audit_events),
                    &["time", "actor", "action", "resource", "detail"],
                )
            }
        }
    };
    args.connection.with(Work::Reads, body).await
}

pub(crate) async fn token(args: TokenArgs) -> Result<()> {
    let body = async |session: &Session| {
        let (mut client, parent) = (WorkspaceServiceClient::new(session.wire()), session.parent.clone());
        match args.command {
            TokenCommand::Create { id, role, days } => {
                let expire_time = Some(prost_types::Timestamp {
                    seconds: headroom_store::now_ms() / 1_000 + days * 86_400,
                    nanos: 0,
                });
                let token = Some(pb::Token { role: role as i32, expire_time, ..Default::default() });
                let made =
                    client.create_token(pb::CreateTokenRequest { parent, token_id: id, token }).await?.into_inner();
                remark(format!("note: keep this token now, since it is not shown again. It works for {days} days"));
                if session.json { session.show(&made, &[]) } else { say(made.secret) }
            }
            TokenCommand::List => session.list(
                &all_pages!(client.list_tokens(pb::ListTokensRequest { parent, ..Default::default() }), tokens),
                TOKEN_FIELDS,
            ),
            TokenCommand::Revoke { id } => session.show(
                client.revoke_token(pb::RevokeTokenRequest { name: session.name("tokens", &id) }).await?.get_ref(),
                TOKEN_FIELDS,
            ),
        }
    };
    args.connection.with(Work::Reads, body).await
}
