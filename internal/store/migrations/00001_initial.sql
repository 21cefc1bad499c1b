-- One text for SQLite and PostgreSQL. Times are Unix seconds, flags are 0 or 1, lists are JSON.
-- Foreign keys are checked at commit, so a write may store its records in any order.

-- +goose Up
CREATE TABLE head (revision BIGINT NOT NULL, audit_seq BIGINT NOT NULL);
INSERT INTO head VALUES (0, 0);

CREATE TABLE counters (id TEXT PRIMARY KEY, last_policy BIGINT NOT NULL, last_scope BIGINT NOT NULL);
CREATE TABLE products (id TEXT PRIMARY KEY, scopes TEXT NOT NULL);

CREATE TABLE nodes (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    parent_id TEXT REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    name TEXT NOT NULL,
    tags TEXT NOT NULL,
    fixed_primary_policy SMALLINT NOT NULL,
    allow_external_members SMALLINT NOT NULL,
    default_policy BIGINT NOT NULL,
    default_stack_policy BIGINT NOT NULL,
    manager TEXT NOT NULL,
    labels TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX nodes_by_parent ON nodes (parent_id);
INSERT INTO nodes VALUES ('system', 'system', NULL, 'system', 'null', 0, 0, 0, 0, '', '{}', 0, 0);

CREATE TABLE deleted_stacks (id TEXT PRIMARY KEY, stack TEXT NOT NULL, deleted_at BIGINT NOT NULL);

CREATE TABLE policies (
    id TEXT PRIMARY KEY,
    number BIGINT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    organization_id TEXT REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    product TEXT NOT NULL,
    scopes TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX policies_by_organization ON policies (organization_id);

CREATE TABLE subjects (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    organization_id TEXT REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    description TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX subjects_by_organization ON subjects (organization_id);

CREATE TABLE group_members (
    id TEXT PRIMARY KEY,
    group_id TEXT NOT NULL REFERENCES subjects (id) DEFERRABLE INITIALLY DEFERRED,
    subject_id TEXT NOT NULL REFERENCES subjects (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX group_members_by_group ON group_members (group_id);
CREATE INDEX group_members_by_subject ON group_members (subject_id);

CREATE TABLE bindings (
    id TEXT PRIMARY KEY,
    subject_id TEXT NOT NULL REFERENCES subjects (id) DEFERRABLE INITIALLY DEFERRED,
    node_id TEXT NOT NULL REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    policy BIGINT NOT NULL,
    reach TEXT NOT NULL,
    tag TEXT NOT NULL,
    member SMALLINT NOT NULL,
    declared SMALLINT NOT NULL
);
CREATE INDEX bindings_by_subject ON bindings (subject_id);
CREATE INDEX bindings_by_node ON bindings (node_id);

CREATE TABLE credentials (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    account_id TEXT NOT NULL REFERENCES subjects (id) DEFERRABLE INITIALLY DEFERRED,
    hash TEXT NOT NULL,
    hint TEXT NOT NULL,
    version BIGINT NOT NULL,
    issuer TEXT NOT NULL,
    audience TEXT NOT NULL,
    claims TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE invitations (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    email TEXT NOT NULL,
    user_id TEXT NOT NULL REFERENCES subjects (id) DEFERRABLE INITIALLY DEFERRED,
    policy BIGINT NOT NULL,
    stacks TEXT NOT NULL,
    status TEXT NOT NULL,
    sender_id TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);

CREATE TABLE signing_keys (id TEXT PRIMARY KEY, private_key TEXT NOT NULL, retires_at BIGINT NOT NULL);

-- The recent writes, from which other servers catch up.
CREATE TABLE changes (revision BIGINT PRIMARY KEY, delta TEXT NOT NULL);

-- The results of recent writes, by a hash of caller and idempotency key.
CREATE TABLE receipts (id TEXT PRIMARY KEY, request TEXT NOT NULL, result TEXT NOT NULL, created_at BIGINT NOT NULL);
CREATE INDEX receipts_by_age ON receipts (created_at);

-- The audit log has no foreign keys: it outlives what it describes.
CREATE TABLE audit (
    seq BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    actor_id TEXT NOT NULL,
    action TEXT NOT NULL,
    organization_id TEXT NOT NULL,
    node_id TEXT NOT NULL,
    data TEXT NOT NULL
);
-- A span puts a run of entries into one node's log.
CREATE TABLE audit_spans (
    node_id TEXT NOT NULL,
    first_seq BIGINT NOT NULL,
    last_seq BIGINT NOT NULL,
    PRIMARY KEY (node_id, first_seq)
);
