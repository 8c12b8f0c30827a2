-- The model that `stet risk train` installed, as JSON. Without a row, the built-in weights score edits.
CREATE TABLE risk_model (
    single  boolean PRIMARY KEY CHECK (single),
    encoded bytea NOT NULL
);
