//! `WorkspaceService`.

use headroom_bridge::{invalid, sha256_hex};
use headroom_proto::v1::workspace_service_server::WorkspaceService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::{AuditEvent, Member, Token, Workspace, now_ms};
use tonic::{Request, Response, Status};

use super::{Api, Reply};
use crate::access::{Caller, TOKEN_PREFIX};
use crate::protocol::names;
use crate::protocol::paging::Pager;
use crate::protocol::status::{status, timestamp};

const DAY_MS: i64 = 86_400_000;
const USUAL_TOKEN_DAYS: i64 = 90;
const MAX_TOKEN_DAYS: i64 = 3_660;

fn workspace_out(workspace: Workspace, role: i64) -> pb::Workspace {
    pb::Workspace {
        name: format!("workspaces/{}", workspace.name),
        create_time: timestamp(workspace.create_ms),
        role: role as i32,
    }
}

fn token_out(token: Token) -> pb::Token {
    pb::Token {
        name: format!("workspaces/{}/tokens/{}", token.workspace, token.name),
        role: token.role as i32,
        expire_time: timestamp(token.expire_ms),
        create_time: timestamp(token.create_ms),
        revoke_time: timestamp(token.revoke_ms),
        secret: String::new(),
    }
}

/// `None` for no role.
fn role_in(field: &str, number: i32) -> Result<Option<i64>, Status> {
    let role = Role::try_from(number).map_err(|_| invalid(field, "is not a role"))?;
    Ok((role != Role::Unspecified).then_some(role as i64))
}

#[tonic::async_trait]
impl WorkspaceService for Api {
    async fn create_workspace(&self, request: Request<pb::CreateWorkspaceRequest>) -> Reply<pb::Workspace> {
        let (caller, request) = Caller::of(request)?;
        caller.require_operator()?;
        let workspace =
            self.store.create_workspace(names::id("workspace_id", &request.workspace_id)?, &caller.actor).await;
        Ok(Response::new(workspace_out(workspace.map_err(status)?, Role::Admin as i64)))
    }

    async fn list_workspaces(&self, request: Request<pb::ListWorkspacesRequest>) -> Reply<pb::ListWorkspacesResponse> {
        let (caller, request) = Caller::of(request)?;
        let pager = Pager::new(request.page_size, &request.page_token)?;
        let mut found = match caller.roles {
            Some(roles) => roles,
            None => self
                .store
                .workspaces(pager.page())
                .await
                .map_err(status)?
                .into_iter()
                .map(|one| (one, Role::Admin as i64))
                .collect(),
        };
        found.retain(|(workspace, _)| workspace.id > pager.page().after);
        found.sort_by_key(|(workspace, role)| (workspace.id, -role));
        found.dedup_by_key(|(workspace, _)| workspace.id);
        let (workspaces, next_page_token) =
            pager.cut(found, |(one, _)| one.id, |(one, role)| Ok(workspace_out(one, role)))?;
        Ok(Response::new(pb::ListWorkspacesResponse { workspaces, next_page_token }))
    }

    async fn delete_workspace(&self, request: Request<pb::DeleteWorkspaceRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        caller.require_operator()?;
        let (scope, name) = self.named(&caller, &request.name, Role::Admin).await?;
        name.workspace_only()?;
        self.store.delete_workspace(&scope).await.map(Response::new).map_err(status)
    }

    async fn set_member(&self, request: Request<pb::SetMemberRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Admin).await?;
        let member = request.member.unwrap_or_default();
        let principal = names::text("member.principal", &member.principal, 256)?;
        if !matches!(principal.split_once(':'), Some(("user" | "group", id)) if !id.is_empty()) {
            return Err(invalid("member.principal", "must be user:{id} or group:{id}"));
        }
        self.store
            .set_member(&scope, principal, role_in("member.role", member.role)?)
            .await
            .map(Response::new)
            .map_err(status)
    }

    async fn list_members(&self, request: Request<pb::ListMembersRequest>) -> Reply<pb::ListMembersResponse> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Admin).await?;
        let pager = Pager::new(request.page_size, &request.page_token)?;
        let found = self.store.members(&scope, pager.page()).await.map_err(status)?;
        let out = |member: Member| Ok(pb::Member { principal: member.principal, role: member.role as i32 });
        let (members, next_page_token) = pager.cut(found, |member| member.id, out)?;
        Ok(Response::new(pb::ListMembersResponse { members, next_page_token }))
    }

    async fn create_token(&self, request: Request<pb::CreateTokenRequest>) -> Reply<pb::Token> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Admin).await?;
        let (id, token) = (names::id("token_id", &request.token_id)?, request.token.unwrap_or_default());
        let role = role_in("token.role", token.role)?.ok_or_else(|| invalid("token.role", "is needed"))?;
        let expire_ms =
            token.expire_time.map_or(now_ms() + USUAL_TOKEN_DAYS * DAY_MS, |time| time.seconds.saturating_mul(1000));
        if !(now_ms()..now_ms() + MAX_TOKEN_DAYS * DAY_MS).contains(&expire_ms) {
            return Err(invalid("token.expire_time", "must be in the next ten years"));
        }
        let mut random = [0; 32];
        getrandom::fill(&mut random).map_err(|error| Status::internal(error.to_string()))?;
        let secret = format!("{TOKEN_PREFIX}{}", hex::encode(random));
        let stored = self
            .store
            .create_token(&scope, id, &sha256_hex(secret.as_bytes()), role, expire_ms)
            .await
            .map_err(status)?;
        Ok(Response::new(pb::Token { secret, ..token_out(stored) }))
    }

    async fn list_tokens(&self, request: Request<pb::ListTokensRequest>) -> Reply<pb::ListTokensResponse> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Admin).await?;
        let pager = Pager::new(request.page_size, &request.page_token)?;
        let found = self.store.tokens(&scope, pager.page()).await.map_err(status)?;
        let (tokens, next_page_token) = pager.cut(found, |token| token.id, |token| Ok(token_out(token)))?;
        Ok(Response::new(pb::ListTokensResponse { tokens, next_page_token }))
    }

    async fn revoke_token(&self, request: Request<pb::RevokeTokenRequest>) -> Reply<pb::Token> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Admin).await?;
        Ok(Response::new(token_out(self.store.revoke_token(&scope, name.child("tokens")?).await.map_err(status)?)))
    }

    async fn list_audit_events(
        &self,
        request: Request<pb::ListAuditEventsRequest>,
    ) -> Reply<pb::ListAuditEventsResponse> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Admin).await?;
        let pager = Pager::new(request.page_size, &request.page_token)?;
        let found = self.store.audit_events(&scope, pager.page()).await.map_err(status)?;
        let out = |event: AuditEvent| {
            let resource = scope.name(event.resource).trim_end_matches('/').into();
            Ok(pb::AuditEvent {
                time: timestamp(event.time_ms),
                actor: event.actor,
                action: event.action,
                resource,
                detail: event.detail,
            })
        };
        let (audit_events, next_page_token) = pager.cut(found, |event| event.id, out)?;
        Ok(Response::new(pb::ListAuditEventsResponse { audit_events, next_page_token }))
    }
}
