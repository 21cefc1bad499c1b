-- +goose Up

-- Each write leaves a random stamp. A failover can give one revision number to two writes; their stamps differ.
ALTER TABLE head ADD COLUMN stamp TEXT NOT NULL DEFAULT '';
ALTER TABLE changes ADD COLUMN previous_stamp TEXT NOT NULL DEFAULT '';

-- The organization whose limit on addresses a user counts towards.
ALTER TABLE subjects ADD COLUMN introduced_by TEXT NOT NULL DEFAULT '';

CREATE INDEX audit_spans_by_end ON audit_spans (last_seq);
