-- Every page of an admin counts the requests made of their account, which must not take a look at each child.
ALTER TABLE module_requests ADD COLUMN asked_of TEXT;
UPDATE module_requests SET asked_of = (SELECT parent_id FROM accounts WHERE accounts.id = module_requests.account_id);
CREATE INDEX module_requests_by_parent ON module_requests (asked_of, requested_at);
