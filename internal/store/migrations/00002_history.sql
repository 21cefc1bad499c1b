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

CREATE TABLE suspensions (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    user_id TEXT NOT NULL REFERENCES subjects (id) DEFERRABLE INITIALLY DEFERRED,
    source TEXT NOT NULL, -- a directory, which it outlasts
    created_at BIGINT NOT NULL
);
CREATE INDEX suspensions_by_organization ON suspensions (organization_id);
CREATE INDEX suspensions_by_user ON suspensions (user_id);

-- Who added a credential, and so may know it.
ALTER TABLE credentials ADD COLUMN added_by TEXT NOT NULL DEFAULT '';

-- What of a record Terraform has written, and so would write again.
ALTER TABLE nodes ADD COLUMN declared SMALLINT NOT NULL DEFAULT 0;
ALTER TABLE nodes ADD COLUMN defaults_declared SMALLINT NOT NULL DEFAULT 0;
ALTER TABLE policies ADD COLUMN declared SMALLINT NOT NULL DEFAULT 0;
ALTER TABLE policies ADD COLUMN list_declared SMALLINT NOT NULL DEFAULT 0;
ALTER TABLE policies ADD COLUMN declared_scopes TEXT NOT NULL DEFAULT '[]';
ALTER TABLE subjects ADD COLUMN declared SMALLINT NOT NULL DEFAULT 0;
ALTER TABLE subjects ADD COLUMN list_declared SMALLINT NOT NULL DEFAULT 0;
ALTER TABLE group_members ADD COLUMN declared SMALLINT NOT NULL DEFAULT 0;

-- The account at the identity provider to which a user's address is tied.
ALTER TABLE subjects ADD COLUMN identity TEXT NOT NULL DEFAULT '';

-- Sign-in links, browser sessions, device codes and logins. Their secrets are stored hashed.
CREATE TABLE sessions (id TEXT PRIMARY KEY, session TEXT NOT NULL);

-- The regions, features and modules that Formance's clients keep.
CREATE TABLE items (id TEXT PRIMARY KEY, item TEXT NOT NULL);

ALTER TABLE bindings ADD COLUMN expires_at BIGINT NOT NULL DEFAULT 0;

CREATE TABLE entitlements (
    id TEXT PRIMARY KEY,
    node_id TEXT NOT NULL REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    entitlement TEXT NOT NULL
);
CREATE INDEX entitlements_by_node ON entitlements (node_id);

-- A finished request outlasts its node and its subject, so it has no foreign key. A server loads only the open ones.
CREATE TABLE requests (
    id TEXT PRIMARY KEY,
    subject_id TEXT NOT NULL,
    tenant_id TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    ended_at BIGINT NOT NULL,
    request TEXT NOT NULL
);
CREATE INDEX requests_by_end ON requests (ended_at);
CREATE INDEX requests_by_age ON requests (created_at, id);
CREATE INDEX requests_by_subject ON requests (subject_id, created_at, id);
CREATE INDEX requests_by_tenant ON requests (tenant_id, created_at, id);

-- The events that have yet to reach --notify-url, and the guardrails whose breaking it has been told of.
CREATE TABLE notifications (
    id TEXT PRIMARY KEY,
    event TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    due_at BIGINT NOT NULL
);
CREATE INDEX notifications_by_due ON notifications (due_at, id);
CREATE TABLE broken_guardrails (id TEXT PRIMARY KEY);

CREATE TABLE directories (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES nodes (id) DEFERRABLE INITIALLY DEFERRED,
    directory TEXT NOT NULL
);
CREATE INDEX directories_by_organization ON directories (organization_id);
CREATE TABLE directory_users (id TEXT PRIMARY KEY, serial BIGINT NOT NULL, entry TEXT NOT NULL);
CREATE TABLE directory_groups (id TEXT PRIMARY KEY, serial BIGINT NOT NULL, entry TEXT NOT NULL);
