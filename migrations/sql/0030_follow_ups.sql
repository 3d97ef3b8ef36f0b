-- What has happened in a business. `subject` is the id of the record that it is about. `amount` is in the currency's
-- minor unit. On a lead, `waited` is the seconds until its first reply.
CREATE TABLE events (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    contact_id TEXT NOT NULL REFERENCES contacts (id) ON DELETE CASCADE,
    source TEXT NOT NULL,
    amount BIGINT,
    currency TEXT,
    waited BIGINT,
    at BIGINT NOT NULL,
    PRIMARY KEY (subject, kind)
);
CREATE INDEX events_by_time ON events (account_id, kind, at, source, currency, amount, waited);
CREATE INDEX events_by_contact ON events (contact_id, kind);

-- Those who wrote first before events were recorded.
INSERT INTO events (account_id, kind, subject, contact_id, source, at, waited)
SELECT c.account_id, 'lead.created', c.id, c.id, MIN(t.channel), c.created_at,
    (SELECT (MIN(m.at) - c.created_at) / 1000 FROM threads o JOIN messages m ON m.thread_id = o.id
     WHERE o.contact_id = c.id AND m.kind = 'outbound' AND m.at >= c.created_at)
FROM contacts c JOIN threads t ON t.contact_id = c.id
WHERE EXISTS (SELECT 1 FROM messages m WHERE m.thread_id = t.id AND m.kind = 'inbound' AND m.at <= c.created_at + 1000)
GROUP BY c.account_id, c.id, c.created_at;

-- When a link was paid was not kept, so these count on the day that it was made.
INSERT INTO events (account_id, kind, subject, contact_id, source, amount, currency, at)
SELECT account_id, 'payment.received', id, contact_id, '', CAST(REPLACE(amount, '.', '') AS BIGINT), currency, created_at
FROM payment_links WHERE status = 'paid';

-- `anchor` is the time that the delay counts from. Once it is sent, `thread_id` and `message_id` say where, and
-- `send_by` is when the outbox must give it up.
CREATE TABLE follow_ups (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    contact_id TEXT NOT NULL REFERENCES contacts (id) ON DELETE CASCADE,
    slug TEXT NOT NULL,
    subject TEXT NOT NULL,
    anchor BIGINT NOT NULL,
    thread_id TEXT,
    status TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    send_by BIGINT NOT NULL,
    message_id TEXT,
    answer TEXT,
    UNIQUE (subject, slug, anchor)
);
CREATE INDEX follow_ups_by_time ON follow_ups (account_id, status, due_at, slug, answer);
CREATE INDEX follow_ups_by_contact ON follow_ups (contact_id, status);
CREATE INDEX follow_ups_by_message ON follow_ups (message_id) WHERE message_id IS NOT NULL;

-- What a provider has to accept before a follow-up can use it: a WhatsApp template, or the address for calls.
CREATE TABLE provider_requests (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (account_id, name)
);

-- Agreement to news and offers. With `address`, it was a stranger's word, and holds only for what they typed.
CREATE TABLE consents (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    contact_id TEXT NOT NULL REFERENCES contacts (id) ON DELETE CASCADE,
    address TEXT,
    text TEXT NOT NULL,
    at BIGINT NOT NULL
);
CREATE INDEX consents_by_contact ON consents (contact_id);
CREATE INDEX consents_by_account ON consents (account_id);

-- The customer has answered a reminder with a yes.
ALTER TABLE appointments ADD COLUMN is_confirmed BIGINT NOT NULL DEFAULT 0;
-- `booking` or `assistant`, where no colleague booked it.
ALTER TABLE appointments ADD COLUMN booked_by TEXT;

-- The kinds that it gets, as JSON. With none chosen, it gets the alerts.
ALTER TABLE alert_webhooks ADD COLUMN events TEXT;

-- `held_text` is what its page says now, where that would change a price.
CREATE TABLE knowledge (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    title TEXT NOT NULL,
    source TEXT NOT NULL,
    url TEXT,
    for_clients BIGINT NOT NULL,
    length BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    held_text TEXT,
    text TEXT NOT NULL
);
CREATE INDEX knowledge_by_account ON knowledge (account_id, for_clients, length);

CREATE TABLE knowledge_passages (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    knowledge_id TEXT NOT NULL REFERENCES knowledge (id) ON DELETE CASCADE,
    text TEXT NOT NULL
);
CREATE INDEX knowledge_passages_by_entry ON knowledge_passages (knowledge_id, id);
CREATE INDEX knowledge_passages_by_account ON knowledge_passages (account_id);

CREATE TABLE knowledge_words (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    word TEXT NOT NULL,
    for_clients BIGINT NOT NULL,
    passage_id TEXT NOT NULL REFERENCES knowledge_passages (id) ON DELETE CASCADE,
    PRIMARY KEY (account_id, word, for_clients, passage_id)
);
CREATE INDEX knowledge_words_by_passage ON knowledge_words (passage_id);

-- What the assistant could not answer.
CREATE TABLE questions (
    id TEXT PRIMARY KEY,
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    contact_id TEXT NOT NULL REFERENCES contacts (id) ON DELETE CASCADE,
    thread_id TEXT NOT NULL,
    text TEXT NOT NULL,
    at BIGINT NOT NULL
);
CREATE INDEX questions_by_account ON questions (account_id, id);
CREATE INDEX questions_by_contact ON questions (contact_id);

-- A website as it was last read, until a person confirms it. Nothing here reaches a customer.
CREATE TABLE website_readings (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    id TEXT NOT NULL,
    url TEXT NOT NULL,
    logo TEXT,
    pages TEXT NOT NULL
);

-- The confirmed website, and how its last refresh went.
CREATE TABLE websites (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    url TEXT NOT NULL,
    read_at BIGINT NOT NULL,
    problem TEXT,
    -- The addresses of pages that a person deleted or edited, as JSON.
    left_out TEXT NOT NULL
);

-- `id` is that of the reading that found it, and `logo` is in base64.
CREATE TABLE business_logos (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    id TEXT NOT NULL,
    logo TEXT NOT NULL
);

-- Only what was chosen, as JSON. `for_clients` marks what an agency's clients inherit.
CREATE TABLE assistant_settings (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    for_clients BIGINT NOT NULL,
    choices TEXT NOT NULL,
    PRIMARY KEY (account_id, for_clients)
);

-- An assistant that could only write stays so until somebody allows it more.
INSERT INTO assistant_settings (account_id, for_clients, choices)
SELECT account_id, 0, '{"may":[]}' FROM auto_replies WHERE enabled = 1;

ALTER TABLE assistant_threads ADD COLUMN draft TEXT;
-- What an answer of the assistant's drew on, as JSON.
ALTER TABLE messages ADD COLUMN sources TEXT;

-- `enabled` is null where a client follows its agency.
CREATE TABLE monthly_reports (
    account_id TEXT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    enabled BIGINT,
    for_clients BIGINT NOT NULL DEFAULT 0,
    sent_month TEXT
);
