-- +goose Up

-- Each write leaves a random stamp. A failover can give one revision number to two writes; their stamps differ.
ALTER TABLE head ADD COLUMN stamp TEXT NOT NULL DEFAULT '';
ALTER TABLE changes ADD COLUMN previous_stamp TEXT NOT NULL DEFAULT '';

-- The organization whose limit on addresses a user counts towards.
ALTER TABLE subjects ADD COLUMN introduced_by TEXT NOT NULL DEFAULT '';

CREATE INDEX audit_spans_by_end ON audit_spans (last_seq);

-- What a removal took along, until the same apply puts it back or an hour has passed.
CREATE TABLE remnants (id TEXT PRIMARY KEY, remnant TEXT NOT NULL);

-- How often a secret was replaced in place. A token ends when it changes.
ALTER TABLE credentials ADD COLUMN rotation BIGINT NOT NULL DEFAULT 0;

CREATE TABLE guardrails (
    id TEXT PRIMARY KEY,
    node_id TEXT NOT NULL REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    name TEXT NOT NULL,
    rule TEXT NOT NULL,
    enforce SMALLINT NOT NULL
);
CREATE INDEX guardrails_by_node ON guardrails (node_id);
