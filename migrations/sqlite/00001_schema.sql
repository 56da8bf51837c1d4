-- +goose Up

-- The same tables as for Postgres, where they are explained. Text compares by its bytes here anyway.

CREATE TABLE state (
    id        integer CONSTRAINT state_pk PRIMARY KEY CONSTRAINT state_one_row CHECK (id = 1),
    revision  integer NOT NULL,
    stamp     integer NOT NULL,
    at_micros integer NOT NULL DEFAULT 0
);
INSERT INTO state (id, revision, stamp) VALUES (1, 0, 0);

CREATE TABLE policy (
    id       integer CONSTRAINT policy_pk PRIMARY KEY CONSTRAINT policy_one_row CHECK (id = 1),
    body     text NOT NULL,
    revision integer NOT NULL,
    stamp    integer NOT NULL
);

CREATE TABLE profiles (
    name     text NOT NULL CONSTRAINT profiles_pk PRIMARY KEY,
    areas    text NOT NULL DEFAULT '',
    body     text NOT NULL,
    revision integer NOT NULL
);

CREATE TABLE subscriptions (
    supi     text NOT NULL CONSTRAINT subscriptions_pk PRIMARY KEY,
    profile  text,
    areas    text NOT NULL DEFAULT '',
    body     text NOT NULL,
    revision integer NOT NULL
) WITHOUT ROWID;
CREATE INDEX subscriptions_by_profile ON subscriptions (profile, supi) WHERE profile IS NOT NULL;

CREATE TABLE tokens (
    id         text NOT NULL CONSTRAINT tokens_pk PRIMARY KEY,
    name       text NOT NULL,
    role       text NOT NULL,
    hash       text NOT NULL CONSTRAINT tokens_hash_unique UNIQUE,
    created_at datetime NOT NULL,
    revoked_at datetime,
    revision   integer NOT NULL
);

CREATE TABLE changes (
    revision     integer NOT NULL,
    seq          integer NOT NULL,
    stamp        integer NOT NULL,
    parent_stamp integer NOT NULL,
    at           datetime NOT NULL,
    kind         text NOT NULL,
    key          text NOT NULL,
    action       text NOT NULL,
    CONSTRAINT changes_pk PRIMARY KEY (revision, seq)
);

CREATE TABLE audit (
    revision        integer NOT NULL,
    seq             integer NOT NULL,
    at              datetime NOT NULL,
    actor           text NOT NULL,
    kind            text NOT NULL,
    key             text NOT NULL,
    action          text NOT NULL,
    before_revision integer,
    before_body     text,
    after_body      text,
    CONSTRAINT audit_pk PRIMARY KEY (revision, seq)
);
CREATE INDEX audit_by_record ON audit (kind, key, revision);
CREATE INDEX audit_by_actor ON audit (actor, revision);
CREATE INDEX audit_by_time ON audit (at);
