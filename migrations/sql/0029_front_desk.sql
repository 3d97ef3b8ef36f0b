-- Only a visitor's own word stands behind its name and addresses.
ALTER TABLE contacts ADD COLUMN is_unproved BIGINT NOT NULL DEFAULT 0;

-- How a visitor got in touch. `source` is form, chat or booking. `consent_text` is set if they agreed to it.
CREATE TABLE leads (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    contact_id TEXT NOT NULL REFERENCES contacts (id) ON DELETE CASCADE,
    deal_id TEXT,
    source TEXT NOT NULL,
    page TEXT,
    campaign TEXT NOT NULL,
    consent_text TEXT,
    at BIGINT NOT NULL
);
CREATE INDEX leads_by_account ON leads (account_id, at);
CREATE INDEX leads_by_contact ON leads (contact_id);

-- What visitors have made this server do today. `name` is a digest, and may span accounts.
CREATE TABLE visitor_counts (
    name TEXT PRIMARY KEY,
    used BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

ALTER TABLE appointments ADD COLUMN service TEXT;
ALTER TABLE appointments ADD COLUMN staff TEXT;
-- Rises with each move and cancellation.
ALTER TABLE appointments ADD COLUMN revision BIGINT NOT NULL DEFAULT 0;
-- Of one that a visitor booked: their thread, the address that they typed, and digests of their request and of where
-- it came from.
ALTER TABLE appointments ADD COLUMN thread_id TEXT;
ALTER TABLE appointments ADD COLUMN guest_email TEXT;
ALTER TABLE appointments ADD COLUMN request_key TEXT;
ALTER TABLE appointments ADD COLUMN visitor_key TEXT;
-- The deposit's link. `held_until` stays on one that was cancelled because its deposit did not come in time.
ALTER TABLE appointments ADD COLUMN payment_id TEXT;
ALTER TABLE appointments ADD COLUMN has_deposit BIGINT NOT NULL DEFAULT 0;
ALTER TABLE appointments ADD COLUMN held_until BIGINT;
-- Its copy in a connected calendar.
ALTER TABLE appointments ADD COLUMN copy_module TEXT;
ALTER TABLE appointments ADD COLUMN copy_id TEXT;
ALTER TABLE appointments ADD COLUMN copy_revision BIGINT;
CREATE INDEX appointments_by_request ON appointments (account_id, request_key) WHERE request_key IS NOT NULL;
CREATE INDEX appointments_by_visitor ON appointments (account_id, visitor_key) WHERE visitor_key IS NOT NULL;
CREATE INDEX appointments_by_payment ON appointments (payment_id) WHERE payment_id IS NOT NULL;

-- An email's subject and the like, as JSON.
ALTER TABLE messages ADD COLUMN mail TEXT;

-- Cleaned of scripts and remote content before it is stored.
CREATE TABLE mail_bodies (
    message_id TEXT PRIMARY KEY REFERENCES messages (id) ON DELETE CASCADE,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    html TEXT NOT NULL
);
CREATE INDEX mail_bodies_by_account ON mail_bodies (account_id);

-- How far a mailbox has been read. `scan_from` is set while it is read again from its start.
CREATE TABLE mail_cursors (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    mailbox TEXT NOT NULL,
    connected_at BIGINT NOT NULL,
    earlier_days BIGINT NOT NULL,
    uid_validity BIGINT NOT NULL,
    last_uid BIGINT NOT NULL,
    scan_from BIGINT,
    read_at BIGINT NOT NULL
);

-- By digest and not by message, so that an erased contact's mail does not come back.
CREATE TABLE seen_mails (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    digest TEXT NOT NULL,
    is_taken BIGINT NOT NULL,
    PRIMARY KEY (account_id, digest)
);

-- A colleague is typing a reply.
ALTER TABLE assistant_threads ADD COLUMN waits_until BIGINT;
