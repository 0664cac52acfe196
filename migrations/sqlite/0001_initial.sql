-- Times are milliseconds since 1970 in UTC. Binary columns hold headroom.v1 messages.

CREATE TABLE settings (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

CREATE TABLE workspaces (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    last_run_number INTEGER NOT NULL DEFAULT 0,
    create_ms INTEGER NOT NULL
) STRICT;

INSERT INTO workspaces (name, create_ms) VALUES ('default', unixepoch() * 1000);

-- Users and groups of the company's own sign-in. Roles: 1 viewer, 2 analyst, 3 admin.
CREATE TABLE members (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace_id INTEGER NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    principal TEXT NOT NULL,
    role INTEGER NOT NULL,
    UNIQUE (principal, workspace_id)
) STRICT;

CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace_id INTEGER NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL UNIQUE,
    role INTEGER NOT NULL,
    create_ms INTEGER NOT NULL,
    expire_ms INTEGER NOT NULL,
    revoke_ms INTEGER,
    UNIQUE (workspace_id, name)
) STRICT;

-- No foreign key: the record outlives its workspace.
CREATE TABLE audit_events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace_id INTEGER NOT NULL,
    time_ms INTEGER NOT NULL,
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    resource TEXT NOT NULL,
    detail TEXT NOT NULL
) STRICT;

CREATE INDEX audit_events_by_workspace ON audit_events (workspace_id, id);

-- Networks and profile sets, by `kind`. A deleted one keeps its row, so that no revision's name ever
-- comes to mean other content.
CREATE TABLE datasets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace_id INTEGER NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    last_number INTEGER NOT NULL DEFAULT 0,
    UNIQUE (workspace_id, kind, name)
) STRICT;

CREATE TABLE revisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets,
    number INTEGER NOT NULL,
    sha256 TEXT NOT NULL,
    summary BLOB NOT NULL,
    create_ms INTEGER NOT NULL,
    UNIQUE (dataset_id, number)
) STRICT;

CREATE TABLE revision_parts (
    revision_id INTEGER NOT NULL REFERENCES revisions ON DELETE CASCADE,
    part INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (revision_id, part)
) STRICT;

CREATE TABLE scenarios (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace_id INTEGER NOT NULL REFERENCES workspaces,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    spec BLOB NOT NULL,
    network_revision_id INTEGER NOT NULL REFERENCES revisions,
    profiles_revision_id INTEGER REFERENCES revisions,
    etag TEXT NOT NULL,
    create_ms INTEGER NOT NULL,
    update_ms INTEGER NOT NULL,
    UNIQUE (workspace_id, name)
) STRICT;

CREATE TABLE schedules (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace_id INTEGER NOT NULL REFERENCES workspaces,
    name TEXT NOT NULL,
    cron TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    scenario_id INTEGER NOT NULL REFERENCES scenarios,
    -- NULL once the expression has no more firings.
    next_ms INTEGER,
    last_run_number INTEGER,
    last_error TEXT NOT NULL DEFAULT '',
    create_ms INTEGER NOT NULL,
    UNIQUE (workspace_id, name)
) STRICT;

-- States: 1 queued, 2 running, 3 succeeded, 4 failed, 5 cancelled.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace_id INTEGER NOT NULL REFERENCES workspaces,
    number INTEGER NOT NULL,
    request_id TEXT,
    request_sha256 TEXT NOT NULL,
    spec BLOB NOT NULL,
    network_revision_id INTEGER NOT NULL REFERENCES revisions,
    profiles_revision_id INTEGER REFERENCES revisions,
    scenario TEXT NOT NULL,
    engine_version TEXT NOT NULL,
    -- 1 for a run made to answer one question, which is not listed and is then deleted.
    transient INTEGER NOT NULL,
    state INTEGER NOT NULL DEFAULT 1,
    error_code INTEGER NOT NULL DEFAULT 0,
    error_message TEXT NOT NULL DEFAULT '',
    last_block INTEGER NOT NULL DEFAULT 0,
    creator TEXT NOT NULL,
    create_ms INTEGER NOT NULL,
    end_ms INTEGER,
    charging_year TEXT,
    publish_ms INTEGER,
    UNIQUE (workspace_id, number),
    UNIQUE (workspace_id, request_id)
) STRICT;

CREATE INDEX runs_by_state ON runs (state, workspace_id);
CREATE INDEX runs_by_network ON runs (network_revision_id);
CREATE INDEX runs_by_profiles ON runs (profiles_revision_id);

-- The earlier runs whose charges a run reads.
CREATE TABLE run_sources (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    source_id INTEGER NOT NULL REFERENCES runs,
    PRIMARY KEY (run_id, position)
) STRICT;

CREATE INDEX run_sources_by_source ON run_sources (source_id);

CREATE TABLE stages (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    stage INTEGER NOT NULL,
    name TEXT NOT NULL,
    shard_count INTEGER NOT NULL,
    case_count INTEGER NOT NULL,
    -- The names of the stages whose outputs it reads, with spaces between.
    needs TEXT NOT NULL,
    PRIMARY KEY (run_id, stage)
) STRICT;

CREATE TABLE shards (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    stage INTEGER NOT NULL,
    shard INTEGER NOT NULL,
    done INTEGER NOT NULL DEFAULT 0,
    attempts INTEGER NOT NULL DEFAULT 0,
    last_error TEXT NOT NULL DEFAULT '',
    done_cases INTEGER NOT NULL DEFAULT 0,
    fallbacks INTEGER NOT NULL DEFAULT 0,
    notices BLOB,
    -- For later stages, in the engine's own format. Dropped when the run ends.
    output BLOB,
    PRIMARY KEY (run_id, stage, shard)
) STRICT;

CREATE TABLE result_tables (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    name TEXT NOT NULL,
    row_count INTEGER NOT NULL,
    columns BLOB NOT NULL,
    PRIMARY KEY (run_id, name)
) STRICT;

-- `sequence` rises in commit order within a run, which makes it a watcher's cursor.
CREATE TABLE result_blocks (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    sequence INTEGER NOT NULL,
    table_name TEXT NOT NULL,
    first_row INTEGER NOT NULL,
    row_count INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (run_id, sequence),
    UNIQUE (run_id, table_name, first_row)
) STRICT;
