-- MediaWiki sorts titles with underscores for spaces, and so does api.php.
CREATE INDEX pages_by_key ON pages (namespace, replace(name, ' ', '_')) WHERE NOT deleted;

-- api.php reads the log by time and by title, and finds who set a block there.
CREATE INDEX log_by_time ON log (created_at, id);
CREATE INDEX log_by_target ON log (target COLLATE "C", id);

-- FlaggedRevs' review log names the revision that is stable without each review. It is NULL in other entries, and in older ones.
ALTER TABLE log ADD COLUMN previous_stable_id bigint;
