-- The last part of the app's webhook URL. It changes with the client ID. Null for apps that have no webhook.
ALTER TABLE oauth_apps ADD COLUMN id TEXT;
CREATE UNIQUE INDEX oauth_apps_by_id ON oauth_apps (id);

-- For a module that can also be pasted: the app through which it was signed in, or empty once that sign-in has
-- ended, and the provider's id for the account that signed in.
ALTER TABLE installations ADD COLUMN app_id TEXT;
ALTER TABLE installations ADD COLUMN signed_in_as TEXT NOT NULL DEFAULT '';
CREATE INDEX installations_by_app ON installations (app_id, signed_in_as);
CREATE UNIQUE INDEX installations_one_line ON installations (app_id, line) WHERE app_id <> '' AND line <> '';
