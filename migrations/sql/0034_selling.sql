-- Whether strangers can sign up for the plan, and the blueprint that they then get.
ALTER TABLE plans ADD COLUMN sign_up BIGINT NOT NULL DEFAULT 0;
ALTER TABLE plans ADD COLUMN blueprint_id TEXT REFERENCES blueprints (id) ON DELETE SET NULL;

-- The plan that an account was given before it bought another, and goes back to.
CREATE TABLE given_plans (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    plan_id TEXT NOT NULL REFERENCES plans (id) ON DELETE CASCADE
);
CREATE INDEX given_plans_by_plan ON given_plans (plan_id);

-- An account that a stranger made. It has small caps until `is_trusted`, which its first payment sets.
CREATE TABLE sign_ups (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    email TEXT NOT NULL,
    is_trusted BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX sign_ups_by_email ON sign_ups (email);

ALTER TABLE subscriptions ADD COLUMN trial_ends_at BIGINT;
