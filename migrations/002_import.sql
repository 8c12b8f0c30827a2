-- `source_id` is an imported author's id in the export. It is NULL for a name that came in <ip>.
-- `claimed_by` is the account that imports credit for this name, which may be the row itself.
ALTER TABLE users ADD source_id bigint, ADD claimed_by bigint REFERENCES users;

-- Set where an import could not keep a revision's id: the one that the export gave, or 0 if it gave none.
ALTER TABLE revisions ADD source_id bigint;

-- What the export called each imported page, by which it is known again after a move or a renumbering.
CREATE TABLE page_sources (
    page_id   bigint PRIMARY KEY REFERENCES pages,
    source_id bigint NOT NULL,
    namespace integer NOT NULL,
    name      text COLLATE "C" NOT NULL
);
CREATE INDEX page_sources_by_id ON page_sources (source_id) WHERE source_id <> 0;
CREATE INDEX page_sources_by_title ON page_sources (namespace, name);
