// Package wiki has the operations and reads that every door calls. Each runs as a Session's actor: writes in one
// transaction, reads with everything left out that the actor may not see.
package wiki

import (
	"context"
	"crypto/sha256"
	"log/slog"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/internal/feed"
	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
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
}

// Wiki is one database under one set of settings.
type Wiki struct {
	store    *store.Store
	settings *config.Settings
	policy   *policy.Policy
	log      *slog.Logger
	feed     *feed.Hub
	clock    func() time.Time
	timeIsUp error

	site        atomic.Pointer[Site]
	siteLoading sync.Mutex

	writes, loginsByAddress, loginsByName *throttle
	subscriptions                         *tally
}

// New returns a Wiki on a migrated database.
func New(options Options) *Wiki {
	limits := options.Settings.Limits
	w := &Wiki{
		store: options.Store, settings: options.Settings, policy: policy.New(options.Settings),
		log: options.Log, feed: options.Feed, clock: options.Clock,
		timeIsUp: model.Errorf(model.ErrorCodeLimitExceeded,
			"the request took more than %d s (limits.request_seconds); ask for less at a time", limits.RequestSeconds),
		writes:          newThrottle(limits.WritesPerMinute, "writes", "writes_per_minute"),
		loginsByAddress: newThrottle(limits.LoginsPerMinute, "failed logins", "logins_per_minute"),
		// One address alone must not be able to lock an account's owner out.
		loginsByName:  newThrottle(3*limits.LoginsPerMinute, "failed logins to one account", "logins_per_minute, times 3"),
		subscriptions: &tally{open: map[string]int{}},
	}
	if w.clock == nil {
		w.clock = time.Now
	}
	return w
}

// Settings returns the settings in force.
func (w *Wiki) Settings() *config.Settings { return w.settings }

// Policy returns the rules in force.
func (w *Wiki) Policy() *policy.Policy { return w.policy }

// time reads the clock as precisely as PostgreSQL stores it.
func (w *Wiki) time() time.Time { return w.clock().UTC().Truncate(time.Microsecond) }

// WithTimeLimit ends a request's context when its time is up, with a cause that names the limit.
func (w *Wiki) WithTimeLimit(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, time.Duration(w.settings.Limits.RequestSeconds)*time.Second, w.timeIsUp)
}

// Client is who a request claims to be: a token's owner if it has a secret, and otherwise its address.
type Client struct {
	Secret  string
	Address netip.Addr
}

// Session is one actor at one moment. It does not notice later changes to their rights, so it serves one request,
// one mutation or one event.
type Session struct {
	*Wiki
	client Client
	actor  *policy.Actor
	token  *model.Token
	site   *Site
	now    time.Time
	read   *store.Reader
	once   *Once
}

// Open authenticates a client. A bad token is an error, never a fall-back to anonymous.
func (w *Wiki) Open(ctx context.Context, client Client) (*Session, error) {
	return w.authenticate(ctx, client, &w.store.Reader)
}

func (w *Wiki) authenticate(ctx context.Context, client Client, read *store.Reader) (*Session, error) {
	identity, err := identify(ctx, read, client)
	if err != nil {
		return nil, err
	}
	return w.session(ctx, client, identity, read)
}

// Reopen returns a session of the same client, with their rights as they are now.
func (s *Session) Reopen(ctx context.Context) (*Session, error) { return s.Open(ctx, s.client) }

// Operator returns a session for the command line, or for the server acting by itself.
func (w *Wiki) Operator(ctx context.Context) (*Session, error) {
	version, err := w.store.SiteVersion(ctx)
	if err != nil {
		return nil, err
	}
	site, err := w.siteAt(ctx, version)
	if err != nil {
		return nil, err
	}
	return &Session{Wiki: w, actor: policy.Operator(), site: site, now: w.time(), read: &w.store.Reader}, nil
}

func unauthenticated() error {
	return model.Errorf(model.ErrorCodeUnauthenticated, "the token is unknown, expired or revoked; log in again")
}

func secretHash(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

func identify(ctx context.Context, read *store.Reader, client Client) (*store.Identity, error) {
	if client.Secret == "" {
		return read.IdentifyAddress(ctx, client.Address)
	}
	identity, err := read.IdentifyToken(ctx, secretHash(client.Secret))
	if err == nil && identity == nil {
		return nil, unauthenticated()
	}
	return identity, err
}

func (w *Wiki) session(ctx context.Context, client Client, identity *store.Identity, read *store.Reader) (*Session, error) {
	s := &Session{Wiki: w, client: client, token: identity.Token, now: w.time(), read: read}
	grants := model.AllGrant
	if s.token != nil {
		if model.Expired(s.token.ExpiresAt, s.now) {
			return nil, unauthenticated()
		}
		grants = s.token.Grants
	}
	s.actor = w.policy.NewActor(identity.User, grants, identity.Block, s.now)
	if err := s.actor.Need(model.RightRead); err != nil {
		s.read = read.Refusing(err)
	}
	var err error
	s.site, err = w.siteAt(ctx, identity.SiteVersion)
	return s, err
}

// Actor is who the session acts as.
func (s *Session) Actor() *policy.Actor { return s.actor }

// Now is when the session began, by the wiki's clock.
func (s *Session) Now() time.Time { return s.now }

// Site returns the namespaces and tags as they were when the session began.
func (s *Session) Site() *Site { return s.site }
