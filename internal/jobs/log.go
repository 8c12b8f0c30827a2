package jobs

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"
)

// stopping tells a shutdown from a timeout.
func stopping(ctx context.Context) bool { return errors.Is(ctx.Err(), context.Canceled) }

// health logs when some repeated work starts to fail and when it recovers, and nothing in between.
type health struct {
	log               *slog.Logger
	failed, recovered string
	failing           atomic.Bool
}

func (h *health) report(ctx context.Context, err error) {
	switch failing := err != nil; {
	case stopping(ctx) || h.failing.Swap(failing) == failing:
	case failing:
		h.log.Warn(h.failed, "error", err)
	default:
		h.log.Info(h.recovered)
	}
}

// queueLog passes on one of River's complaints a minute, as a warning, and none during a shutdown. River logs an
// error for every poll that fails, and recovers by itself.
type queueLog struct {
	running context.Context
	log     *slog.Logger
	last    atomic.Int64
}

func (q *queueLog) Enabled(_ context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && q.running.Err() == nil
}

func (q *queueLog) Handle(_ context.Context, record slog.Record) error {
	last := q.last.Load()
	if record.Time.Sub(time.Unix(last, 0)) < time.Minute || !q.last.CompareAndSwap(last, record.Time.Unix()) {
		return nil
	}
	attrs := []any{"cause", record.Message}
	record.Attrs(func(attr slog.Attr) bool {
		attrs = append(attrs, attr)
		return true
	})
	q.log.Warn("the job queue is in trouble", attrs...)
	return nil
}

func (q *queueLog) WithAttrs([]slog.Attr) slog.Handler { return q }
func (q *queueLog) WithGroup(string) slog.Handler      { return q }
