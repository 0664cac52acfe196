-- A shard that is not done is its own entry in the queue. It can be taken from `due_ms` on, which its holder keeps
-- moving ahead.
ALTER TABLE shards ADD COLUMN holder TEXT;
ALTER TABLE shards ADD COLUMN due_ms INTEGER NOT NULL DEFAULT 0;
CREATE INDEX shards_to_do ON shards (run_id, due_ms, shard) WHERE done = 0;

-- 1 where a shard may take more than about a second.
ALTER TABLE stages ADD COLUMN is_lengthy INTEGER NOT NULL DEFAULT 0;

-- When one of its shards was last taken.
ALTER TABLE runs ADD COLUMN turn_ms INTEGER NOT NULL DEFAULT 0;
-- For a transient run, a time that whoever waits for it keeps moving ahead.
ALTER TABLE runs ADD COLUMN wanted_until_ms INTEGER;
UPDATE runs SET wanted_until_ms = 0 WHERE transient = 1;
-- What was known when it was accepted, such as that its network has a newer revision.
ALTER TABLE runs ADD COLUMN notices BLOB;

-- When a server last had a worker of each version.
CREATE TABLE queues (
    engine_version TEXT PRIMARY KEY,
    seen_ms INTEGER NOT NULL
) STRICT;

CREATE INDEX runs_published ON runs (workspace_id) WHERE charging_year IS NOT NULL;

-- 1 where each run takes the newest revisions, and not those that are pinned.
ALTER TABLE scenarios ADD COLUMN follow_latest INTEGER NOT NULL DEFAULT 0;
