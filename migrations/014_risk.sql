-- `risk` is the chance of being reverted in millionths, and 0 until the edit is scored. `risk_reasons` has up to three
-- codes, a byte each, the weightiest lowest. The other columns let a score be worked out again just as it was: they have
-- the model that gave it, the page's namespace then, and when `reverted_by_id` was set, if that was after the revert's save.
ALTER TABLE revisions ADD risk integer NOT NULL DEFAULT 0, ADD risk_reasons integer NOT NULL DEFAULT 0,
    ADD risk_model_id integer NOT NULL DEFAULT 0, ADD risk_namespace integer NOT NULL DEFAULT 0, ADD revert_approved_at timestamptz;
CREATE INDEX revisions_by_risk ON revisions (risk) WHERE risk > 0;

-- A page repeats the risk of its riskiest pending revision. `unscored` says that a pending edit has none.
ALTER TABLE pages ADD risk integer NOT NULL DEFAULT 0, ADD risk_reasons integer NOT NULL DEFAULT 0,
    ADD unscored boolean NOT NULL DEFAULT false;
UPDATE pages p SET unscored = true
WHERE pending_since IS NOT NULL AND EXISTS (
    SELECT FROM revisions r
    WHERE r.page_id = p.id AND NOT r.is_null AND r.seq > p.accepted_seq
        AND (p.deferral_kind = '' OR r.seq > coalesce((p.hold ->> 'seq')::integer, 0)));
CREATE INDEX pages_pending_by_risk ON pages (risk, id) WHERE pending_since IS NOT NULL;

ALTER TABLE rules ADD accepts boolean NOT NULL DEFAULT false;
