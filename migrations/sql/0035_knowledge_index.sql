-- A search filters on the blueprint, which the primary key lacks. Without this, it reads the row of every match.
CREATE INDEX knowledge_words_by_word ON knowledge_words (account_id, word, for_clients, blueprint_id, passage_id);
