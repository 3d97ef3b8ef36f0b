-- An address may now have a user in several accounts. SQLite cannot drop a unique column, so the old one stays empty.
ALTER TABLE principals RENAME COLUMN email TO retired_email;
ALTER TABLE principals ADD COLUMN email TEXT;
UPDATE principals SET email = retired_email, retired_email = NULL;
CREATE UNIQUE INDEX principals_one_user ON principals (email, account_id, kind) WHERE kind = 'user';
CREATE INDEX principals_by_email ON principals (email);

-- Users who share one sign-in name a principal of the kind "person", which holds the password and the second factor.
ALTER TABLE principals ADD COLUMN person_id TEXT REFERENCES principals (id) ON DELETE CASCADE;
CREATE INDEX principals_by_person ON principals (person_id);
-- The principal that the recovery codes were made for, if the factor has moved to another since.
ALTER TABLE second_factors ADD COLUMN made_for TEXT;
-- A session reaches its person's other users in this account and below it. With null, it reaches none.
ALTER TABLE credentials ADD COLUMN reach_id TEXT;

-- Whether an agency member sees the agency's own inbox and contacts.
ALTER TABLE principals ADD COLUMN own_inbox BIGINT NOT NULL DEFAULT 1;

ALTER TABLE brands ADD COLUMN is_domain_proved BIGINT NOT NULL DEFAULT 0;
