-- A run or a scenario with no network has these tables as its `network_revision_id` too.
ALTER TABLE runs ADD COLUMN tariff_tables_revision_id INTEGER REFERENCES revisions;
ALTER TABLE scenarios ADD COLUMN tariff_tables_revision_id INTEGER REFERENCES revisions;
CREATE INDEX runs_by_tariff_tables ON runs (tariff_tables_revision_id);

-- What its shards need besides its spec, its network and its profiles.
ALTER TABLE runs ADD COLUMN other_inputs BLOB;

CREATE INDEX revisions_by_hash ON revisions (sha256);
