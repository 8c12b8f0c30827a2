package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/stetwiki/stet/model"
)

// unavailable wraps a cause, which is for the log, in the refusal that clients see.
func unavailable(cause error) error {
	return fmt.Errorf("%w (%w)", model.Errorf(model.ErrorCodeUnavailable, "the database cannot be reached; try again"), cause)
}

// explain turns a lost database into UNAVAILABLE, and leaves other errors as they are.
func explain(ctx context.Context, pool *pgxpool.Pool, err error) error {
	switch {
	case err == nil || model.CodeOf(err) != model.ErrorCodeInternal:
		return err
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case !lostDatabase(err):
		return err
	}
	// The idle connections are most likely dead too, and each would fail a request of its own.
	pool.Reset()
	return unavailable(err)
}

func lostDatabase(err error) bool {
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return true
	}
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		const connection, resources, shutdown, readOnly, idled = "08", "53", "57P", "25006", "25P03"
		for _, class := range []string{connection, resources, shutdown, readOnly, idled} {
			if strings.HasPrefix(failure.Code, class) {
				return true
			}
		}
		return false
	}
	_, network := errors.AsType[net.Error](err)
	return network || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
}

// lostRace reports whether a transaction failed only because of another, so that running it again will tell.
func lostRace(err error) bool {
	const duplicate, serialization, deadlock = "23505", "40001", "40P01"
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && (failure.Code == duplicate || failure.Code == serialization || failure.Code == deadlock)
}
