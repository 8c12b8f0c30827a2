package jobs

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/riverqueue/river"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/model"
)

const (
	// enqueuePause lets one transaction queue many events when writes are frequent.
	enqueuePause   = 50 * time.Millisecond
	enqueueRetry   = time.Second
	enqueueTimeout = 10 * time.Second
)

// deliveryQueue is what each webhook has of its own, so that a dead one delays no other.
var deliveryQueue = river.QueueConfig{MaxWorkers: 8, FetchPollInterval: 500 * time.Millisecond, FetchCooldown: 5 * time.Millisecond}

type webhook struct {
	config.Webhook
	queue     string
	filter    model.EventFilter
	signer    *standardwebhooks.Webhook
	transport *http.Transport
	health    *health
	attempts  *prometheus.CounterVec
	// position is where this server last saw the webhook in the feed. Only follow uses it.
	position int64
}

func (r *Runner) openWebhooks(ctx context.Context) error {
	attempts := promauto.With(r.Metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "stet_webhook_attempts_total", Help: "Attempts to deliver an event, by outcome: delivered, failed or abandoned.",
	}, []string{"webhook", "outcome"})
	r.webhooks = map[string]*webhook{}
	for _, settings := range r.Wiki.Settings().Webhooks {
		hook := &webhook{
			Webhook: settings,
			// A queue's name allows few characters.
			queue:     fmt.Sprintf("webhook_%.8x", sha256.Sum256([]byte(settings.Name))),
			transport: &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: deliveryQueue.MaxWorkers, IdleConnTimeout: time.Minute},
			health:    &health{log: r.Log.With("webhook", settings.Name), failed: "a webhook is failing", recovered: "a webhook is working again"},
			attempts:  attempts.MustCurryWith(prometheus.Labels{"webhook": settings.Name}),
		}
		// To a filter an empty list means none.
		hook.filter.Kinds = append(hook.filter.Kinds, settings.Kinds...)
		hook.filter.Namespaces = append(hook.filter.Namespaces, settings.Namespaces...)
		var err error
		if hook.signer, err = standardwebhooks.NewWebhook(settings.Secret); err != nil {
			return err
		}
		if hook.position, err = r.Store.WebhookPosition(ctx, hook.Name, r.Feed.Head()); err != nil {
			return err
		}
		r.webhooks[hook.Name] = hook
	}
	return nil
}

// follow turns the feed into deliveries. Every server does, and whichever moves the position first queues them.
func (r *Runner) follow(ctx context.Context, hook *webhook) {
	health := &health{log: hook.health.log, failed: "a webhook's events are not being queued", recovered: "a webhook's events are being queued again"}
	for pause := time.Duration(0); wait(ctx, pause); {
		changes, err := r.Feed.Next(ctx, hook.position)
		round, cancel := context.WithTimeout(ctx, enqueueTimeout)
		if errors.Is(err, feed.ErrCursorExpired) {
			err = r.skipPruned(round, hook)
		} else if err == nil {
			_, err = r.advance(round, hook, changes[len(changes)-1].Position, hook.deliveries(changes))
		}
		cancel()
		health.report(ctx, err)
		if pause = enqueuePause; err != nil {
			pause = enqueueRetry
		}
	}
}

func (r *Runner) skipPruned(ctx context.Context, hook *webhook) error {
	pruned, _, err := r.Store.FeedBounds(ctx)
	if err != nil {
		return err
	}
	missed := pruned - hook.position
	moved, err := r.advance(ctx, hook, max(pruned, hook.position), nil)
	if moved && missed > 0 {
		hook.health.log.Warn("a webhook was away for longer than the feed is kept, and misses some of it", "changes", missed)
	}
	return err
}

func (r *Runner) advance(ctx context.Context, hook *webhook, to int64, jobs []river.InsertManyParams) (moved bool, err error) {
	moved, err = r.Store.AdvanceWebhook(ctx, hook.Name, hook.position, to, func(tx pgx.Tx) (err error) {
		if len(jobs) > 0 {
			_, err = r.queue.InsertManyTx(ctx, tx, jobs)
		}
		return err
	})
	if err == nil && !moved {
		to, err = r.Store.WebhookPosition(ctx, hook.Name, hook.position)
	}
	if err == nil {
		hook.position = to
	}
	return moved, err
}

func (hook *webhook) deliveries(changes []*model.Change) (jobs []river.InsertManyParams) {
	options := &river.InsertOpts{Queue: hook.queue, MaxAttempts: maxAttempts}
	for _, change := range changes {
		for index, event := range change.Events {
			if policy.PicksEvent(hook.filter, change, event) {
				job := delivery{Webhook: hook.Name, Position: change.Position, At: change.At, Change: *change, Index: index}
				job.Change.Queue = nil
				jobs = append(jobs, river.InsertManyParams{Args: job, InsertOpts: options})
			}
		}
	}
	return jobs
}
