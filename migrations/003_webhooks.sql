-- How far each webhook has come in the feed. The position moves in the transaction that queues the deliveries.
CREATE TABLE webhooks (
    name     text COLLATE "C" PRIMARY KEY,
    position bigint NOT NULL
);
