-- A shard that is not done is its own entry in the queue. It can be taken from `due_ms` on, which its holder keeps
-- moving ahead.
ALTER TABLE shards ADD COLUMN holder TEXT;
ALTER TABLE shards ADD COLUMN due_ms BIGINT NOT NULL DEFAULT 0;
CREATE INDEX shards_to_do ON shards (run_id, due_ms, shard) WHERE done = 0;

-- 1 where a shard may take more than about a second.
ALTER TABLE stages ADD COLUMN is_lengthy BIGINT NOT NULL DEFAULT 0;

-- When one of its shards was last taken.
ALTER TABLE runs ADD COLUMN turn_ms BIGINT NOT NULL DEFAULT 0;
-- For a transient run, a time that whoever waits for it keeps moving ahead.
ALTER TABLE runs ADD COLUMN wanted_until_ms BIGINT;
UPDATE runs SET wanted_until_ms = 0 WHERE transient = 1;
-- What was known when it was accepted, such as that its network has a newer revision.
ALTER TABLE runs ADD COLUMN notices BYTEA;

-- When a server last had a worker of each version.
CREATE TABLE queues (
    engine_version TEXT PRIMARY KEY,
    seen_ms BIGINT NOT NULL
);

CREATE INDEX runs_published ON runs (workspace_id) WHERE charging_year IS NOT NULL;

-- 1 where each run takes the newest revisions, and not those that are pinned.
ALTER TABLE scenarios ADD COLUMN follow_latest BIGINT NOT NULL DEFAULT 0;

ALTER TABLE schedules ADD COLUMN follow_latest BIGINT NOT NULL DEFAULT 0;
-- A paused schedule has no `next_ms`.
ALTER TABLE schedules ADD COLUMN paused BIGINT NOT NULL DEFAULT 0;

-- What schedules did. A firing that is held up has a row for that, and another once it is made.
CREATE TABLE firings (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    schedule_id BIGINT NOT NULL REFERENCES schedules ON DELETE CASCADE,
    -- NULL for one that somebody asked for.
    due_ms BIGINT,
    time_ms BIGINT NOT NULL,
    actor TEXT NOT NULL,
    -- A run's state, or 6 for no run, or 7 for held up.
    outcome BIGINT NOT NULL,
    run_id BIGINT REFERENCES runs ON DELETE SET NULL,
    run_number BIGINT,
    error TEXT NOT NULL
);

CREATE INDEX firings_by_schedule ON firings (schedule_id, id);
CREATE INDEX firings_by_run ON firings (run_id);

-- A database that has had members is closed, as one that has had tokens is.
INSERT INTO settings (name, value) SELECT 'first_member', principal FROM members ORDER BY id LIMIT 1;

-- Parts of uploads that come in many calls. Each is dropped when its upload ends, or is abandoned.
CREATE TABLE upload_parts (
    workspace_id BIGINT NOT NULL REFERENCES workspaces ON DELETE CASCADE,
    actor TEXT NOT NULL,
    upload_id TEXT NOT NULL,
    part BIGINT NOT NULL,
    create_ms BIGINT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (workspace_id, actor, upload_id, part)
);
