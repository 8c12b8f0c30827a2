-- Fills an empty wiki with $pages pages of ten revisions each. Every second page has two revisions pending.
-- Most values of each filter are common, and one is as rare as it would be in a small wiki.

INSERT INTO users (id, name, kind, address)
SELECT 1000 + n, host(address), 'ADDRESS', address
FROM generate_series(0, $pages / 10) n, LATERAL (SELECT '10.0.0.0'::inet + n AS address) a;

INSERT INTO users (id, name, kind, memberships)
SELECT 1000 + $pages / 2 + n, 'Account ' || md5(n::text), 'ACCOUNT', CASE WHEN n <= 100 THEN jsonb '[{"group": "editor"}]' END
FROM generate_series(1, $pages / 2) n;

INSERT INTO blocks (target, reason) SELECT name, '' FROM users WHERE kind = 'ACCOUNT' AND id % 2 = 0;

INSERT INTO tags VALUES ('common', '', NULL), ('rare', '', NULL);

INSERT INTO pages (id, namespace, name, latest_id, latest_seq, latest_size, accepted_id, accepted_seq, accepted_size,
    top_level, pending_since, marked_seq, covered_seq, categories, accepted_categories)
SELECT n, CASE WHEN n % ($pages / 100) = 0 THEN 6 WHEN n % 10 = 1 THEN 1 WHEN n % 10 = 2 THEN 10 ELSE 0 END, 'Filler ' || md5(n::text),
    9 * $pages + n, 10, 7, CASE WHEN accepted > 0 THEN (accepted - 1) * $pages + n ELSE 0 END, accepted, 7 * sign(accepted), sign(accepted),
    CASE WHEN accepted = 8 THEN timestamptz '2020-01-01Z' + (8 * $pages + n) * interval '1 second' END,
    accepted, accepted, categories, CASE WHEN accepted > 0 THEN categories END
FROM generate_series(1, $pages) n,
    LATERAL (SELECT CASE WHEN n % 2 = 0 THEN 8 WHEN n % 10 IN (1, 3) THEN 0 ELSE 10 END AS accepted,
        ARRAY['Common', CASE WHEN n % ($pages / 100) = 0 THEN 'Rare' ELSE 'Group ' || n % 97 END] AS categories) p;

INSERT INTO page_categories SELECT id, unnest(categories), namespace, name, pending_since FROM pages;

INSERT INTO texts (hash, data) SELECT sha256(n::text::bytea), $text FROM generate_series(1, 10 * $pages) n;

INSERT INTO revisions (id, page_id, parent_id, author_id, created_at, seq, namespace, main_size, size_delta, level, reviewed_at,
    origin, mark, minor, bot, is_null, main_model, main_hash, sha1, summary, tags, risk)
SELECT r.id, p.id, greatest(r.id - $pages, 0),
    CASE WHEN r.id % ($pages / 10) = 7 THEN 1000 WHEN r.id % 7 = 0 THEN 1001 ELSE 1002 + r.id % ($pages / 10 - 1) END,
    at, seq, p.namespace, 7, 0, (seq = p.accepted_seq)::integer, CASE WHEN seq = p.accepted_seq THEN at END,
    0, (seq <= p.accepted_seq)::integer, false, false, false, 'wikitext', sha256(r.id::text::bytea), left(md5(r.id::text), 31), 'Filler',
    CASE WHEN r.id % ($pages / 10) = 3 THEN ARRAY['rare'] WHEN r.id % 11 = 0 THEN ARRAY['common'] END,
    1 + r.id * 7919 % 999999
FROM generate_series(1, 10) seq, pages p,
    LATERAL (SELECT (seq - 1) * $pages + p.id AS id) r, LATERAL (SELECT timestamptz '2020-01-01Z' + r.id * interval '1 second' AS at) t
ORDER BY r.id;

UPDATE pages p SET risk = (SELECT max(r.risk) FROM revisions r WHERE r.page_id = p.id AND r.seq > p.accepted_seq)
WHERE pending_since IS NOT NULL;

UPDATE users SET edit_count = counted.edits
FROM (SELECT author_id, count(*) AS edits FROM revisions GROUP BY author_id) counted WHERE id = counted.author_id;

INSERT INTO revision_tags SELECT page_id, id, author_id, created_at, seq, unnest(tags) FROM revisions WHERE tags IS NOT NULL;

INSERT INTO log (created_at, actor_id, page_id, revision_id, type, action, target, reason)
SELECT created_at, author_id, page_id, id, CASE WHEN id % ($pages / 10) = 7 THEN 'move' ELSE 'review' END, 'approve', 'Filler', ''
FROM revisions WHERE id % 5 = 2 ORDER BY id;

INSERT INTO tallies (at, reviewer_id, namespace, accepted, rejected, backlog, waits)
SELECT created_at, actor_id, 0, 1, 0, 0, ARRAY[60] FROM log;

INSERT INTO changes (position, at, body) SELECT n, now(), '{}' FROM generate_series(1, $pages) n;

INSERT INTO watches SELECT id, 1000 + id % ($pages / 10) FROM pages;

INSERT INTO tokens (secret_hash, user_id, label, grants) SELECT sha256(name::bytea), id, 'filler', '{READ}' FROM users;

SELECT setval('users_id_seq', 1000 + $pages), setval('pages_id_seq', $pages), setval('revisions_id_seq', 10 * $pages);
