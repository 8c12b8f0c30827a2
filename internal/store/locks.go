package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

// The keys of Stet's advisory locks. The high half spells "stet". Servers of different versions share them, so their
// numbers stay.
const (
	migrationsLockKey int64 = 0x73746574<<32 + iota
	feedLockKey
	seedLockKey

	importsLockKey = migrationsLockKey + 1<<16
	// leasesLockKey is shared by imports for their whole run, and a pruning has it alone for its own.
	leasesLockKey = importsLockKey + 1
	// savesLockKey is shared by the transactions that may save a revision, and a pruning has it alone for moments.
	savesLockKey = importsLockKey + 2
)

// recordLockKey is shared by the saves that read an author's record, and hiding or showing a name in it has it alone.
// The high half spells "stea". Authors whose ids agree in the low half only wait for each other.
func recordLockKey(author model.ID) int64 { return 0x73746561<<32 + int64(uint32(author)) }

// lockUntilCommit waits for the advisory lock with the key $1, and holds it until the transaction ends.
const lockUntilCommit = `SELECT pg_advisory_xact_lock($1)`

// sessionLock is one mode of an advisory lock that lasts as long as its connection.
type sessionLock struct{ attempt, await *prepared }

var (
	exclusiveLock = sessionLock{
		attempt: prepareRaw("try a lock", `SELECT pg_try_advisory_lock($1)`),
		await:   prepareRaw("wait for a lock", `SELECT pg_advisory_lock($1)`),
	}
	sharedLock = sessionLock{
		attempt: prepareRaw("try a shared lock", `SELECT pg_try_advisory_lock_shared($1)`),
		await:   prepareRaw("wait for a shared lock", `SELECT pg_advisory_lock_shared($1)`),
	}
	unlockAll      = prepareRaw("release the session's locks", `SELECT pg_advisory_unlock_all()`)
	allowLongWaits = prepareRaw("lift the session's time limits", `SELECT set_config(name, '0', false)
		FROM unnest('{idle_session_timeout, statement_timeout, lock_timeout}'::text[]) AS name`)
)

// try takes the lock if it is free.
func (l sessionLock) try(ctx context.Context, conn *pgx.Conn, key int64) (taken bool, err error) {
	err = conn.QueryRow(ctx, l.attempt.sql, key).Scan(&taken)
	return taken, err
}

// take waits for the lock, and calls waiting first unless it is free.
func (l sessionLock) take(ctx context.Context, conn *pgx.Conn, key int64, waiting func()) error {
	taken, err := l.try(ctx, conn, key)
	if err != nil {
		return err
	}
	if taken {
		return nil
	}
	waiting()
	_, err = conn.Exec(ctx, l.await.sql, key)
	return err
}

// connectForLocks opens a connection that may wait for a sessionLock, and keep it, for hours.
func (s *Store) connectForLocks(ctx context.Context) (*pgx.Conn, error) {
	conn, err := s.connectDirect(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := conn.Exec(ctx, allowLongWaits.sql); err != nil {
		unlockAndClose(ctx, conn)
		return nil, err
	}
	return conn, nil
}

// unlockAndClose returns once the connection's locks are free. Closing alone frees them a moment later.
func unlockAndClose(ctx context.Context, conn *pgx.Conn) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), connectTimeout)
	defer cancel()
	_, _ = conn.Exec(ctx, unlockAll.sql)
	_ = conn.Close(ctx)
}
