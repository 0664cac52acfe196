-- Times are milliseconds since 1970 in UTC. Binary columns hold headroom.v1 messages.

CREATE TABLE settings (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE workspaces (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    last_run_number BIGINT NOT NULL DEFAULT 0,
    create_ms BIGINT NOT NULL
);

INSERT INTO workspaces (name, create_ms) VALUES ('default', extract(epoch FROM now()) * 1000);

-- Users and groups of the company's own sign-in. Roles: 1 viewer, 2 analyst, 3 admin.
CREATE TABLE members (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id BIGINT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    principal TEXT NOT NULL,
    role BIGINT NOT NULL,
    UNIQUE (principal, workspace_id)
);

CREATE TABLE tokens (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id BIGINT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL UNIQUE,
    role BIGINT NOT NULL,
    create_ms BIGINT NOT NULL,
    expire_ms BIGINT NOT NULL,
    revoke_ms BIGINT,
    UNIQUE (workspace_id, name)
);

-- No foreign key: the record outlives its workspace.
CREATE TABLE audit_events (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id BIGINT NOT NULL,
    time_ms BIGINT NOT NULL,
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    resource TEXT NOT NULL,
    detail TEXT NOT NULL
);

CREATE INDEX audit_events_by_workspace ON audit_events (workspace_id, id);

-- Networks and profile sets, by `kind`. A deleted one keeps its row, so that no revision's name ever
-- comes to mean other content.
CREATE TABLE datasets (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id BIGINT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    last_number BIGINT NOT NULL DEFAULT 0,
    UNIQUE (workspace_id, kind, name)
);

CREATE TABLE revisions (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    dataset_id BIGINT NOT NULL REFERENCES datasets,
    number BIGINT NOT NULL,
    sha256 TEXT NOT NULL,
    summary BYTEA NOT NULL,
    create_ms BIGINT NOT NULL,
    UNIQUE (dataset_id, number)
);

CREATE TABLE revision_parts (
    revision_id BIGINT NOT NULL REFERENCES revisions ON DELETE CASCADE,
    part BIGINT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (revision_id, part)
);

CREATE TABLE scenarios (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id BIGINT NOT NULL REFERENCES workspaces,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    spec BYTEA NOT NULL,
    network_revision_id BIGINT NOT NULL REFERENCES revisions,
    profiles_revision_id BIGINT REFERENCES revisions,
    etag TEXT NOT NULL,
    create_ms BIGINT NOT NULL,
    update_ms BIGINT NOT NULL,
    UNIQUE (workspace_id, name)
);

CREATE TABLE schedules (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id BIGINT NOT NULL REFERENCES workspaces,
    name TEXT NOT NULL,
    cron TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    scenario_id BIGINT NOT NULL REFERENCES scenarios,
    -- NULL once the expression has no more firings.
    next_ms BIGINT,
    last_run_number BIGINT,
    last_error TEXT NOT NULL DEFAULT '',
    create_ms BIGINT NOT NULL,
    UNIQUE (workspace_id, name)
);

-- States: 1 queued, 2 running, 3 succeeded, 4 failed, 5 cancelled.
CREATE TABLE runs (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id BIGINT NOT NULL REFERENCES workspaces,
    number BIGINT NOT NULL,
    request_id TEXT,
    request_sha256 TEXT NOT NULL,
    spec BYTEA NOT NULL,
    network_revision_id BIGINT NOT NULL REFERENCES revisions,
    profiles_revision_id BIGINT REFERENCES revisions,
    scenario TEXT NOT NULL,
    engine_version TEXT NOT NULL,
    -- 1 for a run made to answer one question, which is not listed and is then deleted.
    transient BIGINT NOT NULL,
    state BIGINT NOT NULL DEFAULT 1,
    error_code BIGINT NOT NULL DEFAULT 0,
    error_message TEXT NOT NULL DEFAULT '',
    last_block BIGINT NOT NULL DEFAULT 0,
    creator TEXT NOT NULL,
    create_ms BIGINT NOT NULL,
    end_ms BIGINT,
    charging_year TEXT,
    publish_ms BIGINT,
    UNIQUE (workspace_id, number),
    UNIQUE (workspace_id, request_id)
);

CREATE INDEX runs_by_state ON runs (state, workspace_id);
CREATE INDEX runs_by_network ON runs (network_revision_id);
CREATE INDEX runs_by_profiles ON runs (profiles_revision_id);

-- The earlier runs whose charges a run reads.
CREATE TABLE run_sources (
    run_id BIGINT NOT NULL REFERENCES runs ON DELETE CASCADE,
    position BIGINT NOT NULL,
    source_id BIGINT NOT NULL REFERENCES runs,
    PRIMARY KEY (run_id, position)
);

CREATE INDEX run_sources_by_source ON run_sources (source_id);

CREATE TABLE stages (
    run_id BIGINT NOT NULL REFERENCES runs ON DELETE CASCADE,
    stage BIGINT NOT NULL,
    name TEXT NOT NULL,
    shard_count BIGINT NOT NULL,
    case_count BIGINT NOT NULL,
    -- The names of the stages whose outputs it reads, with spaces between.
    needs TEXT NOT NULL,
    PRIMARY KEY (run_id, stage)
);

CREATE TABLE shards (
    run_id BIGINT NOT NULL REFERENCES runs ON DELETE CASCADE,
    stage BIGINT NOT NULL,
    shard BIGINT NOT NULL,
    done BIGINT NOT NULL DEFAULT 0,
    attempts BIGINT NOT NULL DEFAULT 0,
    last_error TEXT NOT NULL DEFAULT '',
    done_cases BIGINT NOT NULL DEFAULT 0,
    fallbacks BIGINT NOT NULL DEFAULT 0,
    notices BYTEA,
    -- For later stages, in the engine's own format. Dropped when the run ends.
    output BYTEA,
    PRIMARY KEY (run_id, stage, shard)
);

CREATE TABLE result_tables (
    run_id BIGINT NOT NULL REFERENCES runs ON DELETE CASCADE,
    name TEXT NOT NULL,
    row_count BIGINT NOT NULL,
    columns BYTEA NOT NULL,
    PRIMARY KEY (run_id, name)
);

-- `sequence` rises in commit order within a run, which makes it a watcher's cursor.
CREATE TABLE result_blocks (
    run_id BIGINT NOT NULL REFERENCES runs ON DELETE CASCADE,
    sequence BIGINT NOT NULL,
    table_name TEXT NOT NULL,
    first_row BIGINT NOT NULL,
    row_count BIGINT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (run_id, sequence),
    UNIQUE (run_id, table_name, first_row)
);
