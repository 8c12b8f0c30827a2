package store

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/stetwiki/stet/model"
)

// Reader has the queries, whether they run on the pool, in a transaction or through a shared cache.
// What it returns may be shared with other callers: copy it before changing it.
type Reader struct {
	runner runner
	bun    *bun.DB
	texts  *textCache
	memo   *memo
	ahead  readAhead
}

type statement struct {
	sql  string
	args []any
	// built marks SQL from Bun. Its arguments are pasted in, so preparing it would only churn the statement cache.
	built bool
	err   error
}

func fixed(sql string, args ...any) statement { return statement{sql: sql, args: args} }

func (r *Reader) build(query schema.QueryAppender) statement {
	sql, err := query.AppendQuery(r.bun.QueryGen(), make([]byte, 0, 1024))
	return statement{sql: string(sql), built: true, err: err}
}

type runner interface {
	run(ctx context.Context, st statement, each func(pgx.Rows) error) error
}

type querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
}

func runOn(ctx context.Context, q querier, st statement, each func(pgx.Rows) error) error {
	if st.err != nil {
		return st.err
	}
	if st.built {
		st.args = []any{pgx.QueryExecModeExec}
	}
	rows, err := q.Query(ctx, st.sql, st.args...)
	if err != nil {
		return err
	}
	return drain(rows, each)
}

func drain(rows pgx.Rows, each func(pgx.Rows) error) error {
	defer rows.Close()
	for rows.Next() {
		if err := each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

type poolRunner struct{ pool *pgxpool.Pool }

func (p poolRunner) run(ctx context.Context, st statement, each func(pgx.Rows) error) error {
	return explain(ctx, p.pool, runOn(ctx, p.pool, st, each))
}

type refusal struct{ err error }

func (r refusal) run(context.Context, statement, func(pgx.Rows) error) error { return r.err }

// Refusing returns a Reader whose every query fails with err.
func (r *Reader) Refusing(err error) *Reader {
	return &Reader{runner: refusal{err}, bun: r.bun, texts: r.texts}
}

// A scanner reads one row.
type scanner[T any] func(pgx.Rows) (T, error)

func scalar[T any](rows pgx.Rows) (value T, err error) {
	err = rows.Scan(&value)
	return value, err
}

func (scan scanner[T]) into(list *[]T) func(pgx.Rows) error {
	return func(rows pgx.Rows) error {
		value, err := scan(rows)
		*list = append(*list, value)
		return err
	}
}

func all[T any](ctx context.Context, r *Reader, scan scanner[T], st statement) ([]T, error) {
	read := func(ctx context.Context) (list []T, err error) {
		err = r.runner.run(ctx, st, scan.into(&list))
		return list, err
	}
	if r.memo != nil {
		return remember(ctx, r.memo, st, read)
	}
	return read(ctx)
}

// one returns the first row, or the zero value if there is none.
func one[T any](ctx context.Context, r *Reader, scan scanner[T], st statement) (value T, err error) {
	list, err := all(ctx, r, scan, st)
	if err != nil || len(list) == 0 {
		return value, err
	}
	return list[0], nil
}

// keyed returns the rows by their key.
func keyed[K comparable, T any](ctx context.Context, r *Reader, scan scanner[T], key func(T) K, st statement) (map[K]T, error) {
	list, err := all(ctx, r, scan, st)
	if err != nil {
		return nil, err
	}
	byKey := make(map[K]T, len(list))
	for _, value := range list {
		byKey[key(value)] = value
	}
	return byKey, nil
}

// idOf and ints give pgx the plain types, for which it needs no reflection.
func idOf(id *model.ID) *int64 { return (*int64)(id) }

func ints(ids []model.ID) []int64 {
	plain := make([]int64, len(ids))
	for i, id := range ids {
		plain[i] = int64(id)
	}
	return plain
}

// orNull stores an empty list as NULL, which takes no room.
func orNull[T any](list []T) any {
	if len(list) == 0 {
		return nil
	}
	return list
}
