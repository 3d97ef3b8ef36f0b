-- A layer between an agency and some of its clients. Each JSON column holds only what it changes.
CREATE TABLE blueprints (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL,
    modules TEXT NOT NULL DEFAULT '{}',
    contexts TEXT NOT NULL DEFAULT '{}',
    presets TEXT NOT NULL DEFAULT '[]',
    assistant TEXT NOT NULL DEFAULT '{}',
    UNIQUE (account_id, name_key)
);

CREATE TABLE account_blueprints (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    blueprint_id TEXT NOT NULL REFERENCES blueprints (id) ON DELETE CASCADE
);
CREATE INDEX account_blueprints_by_blueprint ON account_blueprints (blueprint_id, account_id);

-- Clients that were put on a blueprint, or on none, together. `previous` has what each was on.
CREATE TABLE blueprint_moves (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    at BIGINT NOT NULL,
    blueprint_id TEXT,
    summary TEXT NOT NULL,
    previous TEXT NOT NULL
);
CREATE INDEX blueprint_moves_by_account ON blueprint_moves (account_id, id);

-- A blueprint's own contexts and knowledge are rows of its agency, which the agency itself does not use.
ALTER TABLE agents ADD COLUMN blueprint_id TEXT REFERENCES blueprints (id) ON DELETE CASCADE;
CREATE INDEX agents_by_blueprint ON agents (blueprint_id);
ALTER TABLE knowledge ADD COLUMN blueprint_id TEXT REFERENCES blueprints (id) ON DELETE CASCADE;
CREATE INDEX knowledge_by_blueprint ON knowledge (blueprint_id);
ALTER TABLE knowledge_words ADD COLUMN blueprint_id TEXT;

-- The clients that may customise a module whose rule lets no others.
CREATE TABLE deployment_customizers (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    slug TEXT NOT NULL,
    agency_id TEXT NOT NULL,
    PRIMARY KEY (account_id, slug)
);
CREATE INDEX deployment_customizers_by_agency ON deployment_customizers (agency_id, slug);
