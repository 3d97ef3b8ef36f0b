-- What a model asked for over MCP, until a person has answered and the model has heard of it.
CREATE TABLE approvals (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    principal_id TEXT NOT NULL REFERENCES principals (id) ON DELETE CASCADE,
    -- A digest of what was asked, so that asking again gives the same approval.
    subject TEXT NOT NULL,
    status TEXT NOT NULL,
    sealed TEXT NOT NULL,
    open_until BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX approvals_by_principal ON approvals (principal_id, subject);
CREATE INDEX approvals_by_account ON approvals (account_id);

-- The token's maker lets a model make small changes with it over MCP, with no approval.
ALTER TABLE principals ADD COLUMN mcp_writes BIGINT NOT NULL DEFAULT 0;

-- Nobody above the account chose its name, so to them it is other people's words.
ALTER TABLE accounts ADD COLUMN named_by_others BIGINT NOT NULL DEFAULT 0;
CREATE INDEX accounts_named_by_others ON accounts (parent_id) WHERE named_by_others = 1;
UPDATE accounts SET named_by_others = 1
WHERE id IN (SELECT account_id FROM audit WHERE action = 'renameAccount' AND outcome = 'ok');
