-- +goose Up

-- Every write locks this one row first and holds it until its commit.
-- The stamp is random: it tells two histories apart that reached the same revision.
-- at_micros is the revision's time since 1970, which the next one's must pass.
CREATE TABLE state (
    id        integer CONSTRAINT state_pk PRIMARY KEY CONSTRAINT state_one_row CHECK (id = 1),
    revision  bigint NOT NULL,
    stamp     bigint NOT NULL,
    at_micros bigint NOT NULL DEFAULT 0
);
INSERT INTO state (id, revision, stamp) VALUES (1, 0, 0);

-- No row stands for the empty policy.
CREATE TABLE policy (
    id       integer CONSTRAINT policy_pk PRIMARY KEY CONSTRAINT policy_one_row CHECK (id = 1),
    body     text NOT NULL,
    revision bigint NOT NULL,
    stamp    bigint NOT NULL
);

-- areas lists, one a line, the named areas that the body uses.
CREATE TABLE profiles (
    name     text COLLATE "C" NOT NULL CONSTRAINT profiles_pk PRIMARY KEY,
    areas    text COLLATE "C" NOT NULL DEFAULT '',
    body     text NOT NULL,
    revision bigint NOT NULL
);

-- The body is the record's canonical JSON without its SUPI, so that equal records have equal text.
-- profile has no foreign key, whose trigger would run for each imported row: the lock on state holds it.
CREATE TABLE subscriptions (
    supi     text COLLATE "C" NOT NULL CONSTRAINT subscriptions_pk PRIMARY KEY,
    profile  text COLLATE "C",
    areas    text COLLATE "C" NOT NULL DEFAULT '',
    body     text NOT NULL,
    revision bigint NOT NULL
);
CREATE INDEX subscriptions_by_profile ON subscriptions (profile, supi) WHERE profile IS NOT NULL;

-- hash is the SHA-256 of the secret, in hex. A revoked token keeps its row.
CREATE TABLE tokens (
    id         text COLLATE "C" NOT NULL CONSTRAINT tokens_pk PRIMARY KEY,
    name       text NOT NULL,
    role       text NOT NULL,
    hash       text NOT NULL CONSTRAINT tokens_hash_unique UNIQUE,
    created_at timestamptz NOT NULL,
    revoked_at timestamptz,
    revision   bigint NOT NULL
);

-- Each revision has one row or more. parent_stamp is the stamp of the revision before it.
CREATE TABLE changes (
    revision     bigint NOT NULL,
    seq          integer NOT NULL,
    stamp        bigint NOT NULL,
    parent_stamp bigint NOT NULL,
    at           timestamptz NOT NULL,
    kind         text NOT NULL,
    key          text COLLATE "C" NOT NULL,
    action       text NOT NULL,
    CONSTRAINT changes_pk PRIMARY KEY (revision, seq)
);

-- before_revision is the revision that wrote before_body. It leads from a record's oldest
-- row to the one entry of the import that created it.
CREATE TABLE audit (
    revision        bigint NOT NULL,
    seq             integer NOT NULL,
    at              timestamptz NOT NULL,
    actor           text COLLATE "C" NOT NULL,
    kind            text NOT NULL,
    key             text COLLATE "C" NOT NULL,
    action          text NOT NULL,
    before_revision bigint,
    before_body     text,
    after_body      text,
    CONSTRAINT audit_pk PRIMARY KEY (revision, seq)
);
CREATE INDEX audit_by_record ON audit (kind, key, revision);
CREATE INDEX audit_by_actor ON audit (actor, revision);
CREATE INDEX audit_by_time ON audit (at);
