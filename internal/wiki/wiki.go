// Package wiki has the page operations and the reads that every door calls. Each runs as a Session's actor: writes in
// one transaction, reads with everything left out that the actor may not see.
//
// Whoever holds a *Wiki has the operator's powers. A Session leads back to none, so a door that is given only
// sessions can do only what their actors may.
package wiki

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"time"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/scoring"
	"github.com/stetwiki/stet/internal/site"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/throttle"
	"github.com/stetwiki/stet/model"
)

// Options are what a Wiki is made of.
type Options struct {
	Store    *store.Store
	Settings *config.Settings
	Log      *slog.Logger
	// Feed is nil in a command that serves no subscriptions.
	Feed *feed.Hub
	// Clock defaults to time.Now.
	Clock func() time.Time
	// IdentifyJWT is nil where no provider is trusted.
	IdentifyJWT IdentifyJWT
}

// IdentifyJWT reads who a client is whose secret is a provider's token.
type IdentifyJWT func(context.Context, *Wiki, *store.Reader, Client) (*store.Identity, error)

// Wiki is one database under one set of settings.
type Wiki struct {
	store    *store.Store
	settings *config.Settings
	policy   *policy.Policy
	log      *slog.Logger
	feed     *feed.Hub
	clock    func() time.Time
	sites    *site.Cache
	writes   *throttle.Rate
	timeIsUp error

	identifyJWT IdentifyJWT
}

// New returns a Wiki on a migrated database.
func New(options Options) *Wiki {
	limits := options.Settings.Limits
	w := &Wiki{
		store:    options.Store,
		settings: options.Settings,
		policy:   policy.New(options.Settings),
		log:      options.Log,
		feed:     options.Feed,
		clock:    options.Clock,
		writes:   throttle.NewRate(limits.WritesPerMinute, "writes", "writes_per_minute"),
		timeIsUp: model.Errorf(model.ErrorCodeLimitExceeded,
			"the request took more than %d s (limits.request_seconds); ask for less at a time", limits.RequestSeconds),
		identifyJWT: options.IdentifyJWT,
	}
	if w.clock == nil {
		w.clock = time.Now
	}
	w.sites = site.NewCache(w.loadSite)
	return w
}

// Settings returns the settings in force.
func (w *Wiki) Settings() *config.Settings { return w.settings }

// Policy returns the rules in force.
func (w *Wiki) Policy() *policy.Policy { return w.policy }

// Store returns the database, which checks no rights.
func (w *Wiki) Store() *store.Store { return w.store }

// Now reads the clock as precisely as PostgreSQL stores it.
func (w *Wiki) Now() time.Time { return w.clock().UTC().Truncate(time.Microsecond) }

// WithTimeLimit ends a request's context when its time is up, with a cause that names the limit.
func (w *Wiki) WithTimeLimit(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, time.Duration(w.settings.Limits.RequestSeconds)*time.Second, w.timeIsUp)
}

// SiteAt returns the namespaces, tags and rules at this version or a later one.
func (w *Wiki) SiteAt(ctx context.Context, version int64) (*site.Site, error) {
	return w.sites.AtLeast(ctx, version)
}

func (w *Wiki) loadSite(ctx context.Context) (*site.Site, error) {
	stored, err := w.store.LoadSite(ctx)
	if err != nil {
		return nil, err
	}
	spelling := site.Spelling{Language: stored.Language, Namespaces: stored.Namespaces}
	if err := json.Unmarshal(stored.Configured, &spelling.Configured); err != nil {
		return nil, fmt.Errorf("read the site's stored settings: %w", err)
	}
	return site.New(stored.Version, spelling, stored.Tags, stored.Rules, scoring.Decode(stored.RiskModel, w.log), w.log), nil
}

// Seed hands fill the same wiki under other settings and another clock. All that fill does commits together or not
// at all, and only one Seed runs on a database at a time.
func (w *Wiki) Seed(ctx context.Context, settings *config.Settings, clock func() time.Time, fill func(*Wiki) error) error {
	defer w.wakeFeed()
	return w.store.Seed(ctx, func(db *store.Store) error {
		return fill(New(Options{Store: db, Settings: settings, Log: w.log, Clock: clock}))
	})
}

// wakeFeed tells this server's feed, if it has one, that changes may have been committed.
func (w *Wiki) wakeFeed() {
	if w.feed != nil {
		w.feed.Committed()
	}
}
