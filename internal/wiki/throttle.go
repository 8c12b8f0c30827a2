package wiki

import (
	"math"
	"net/netip"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"golang.org/x/time/rate"

	"github.com/stetwiki/stet/model"
)

const throttledClients = 50_000

// throttle limits how often each client does something on this server.
type throttle struct {
	perMinute     int
	what, setting string
	mu            sync.Mutex
	clients       *simplelru.LRU[string, *rate.Limiter]
}

func newThrottle(perMinute int, what, setting string) *throttle {
	clients, _ := simplelru.NewLRU[string, *rate.Limiter](throttledClients, nil)
	return &throttle{perMinute: perMinute, what: what, setting: setting, clients: clients}
}

// take spends one of a client's turns, and returns a function that gives it back.
func (t *throttle) take(client string, now time.Time) (refund func(), err error) {
	if t.perMinute == 0 {
		return func() {}, nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	limiter, known := t.clients.Get(client)
	if !known {
		limiter = rate.NewLimiter(rate.Limit(t.perMinute)/60, t.perMinute)
		t.clients.Add(client, limiter)
	}
	turn := limiter.ReserveN(now, 1)
	if wait := turn.DelayFrom(now); wait > 0 {
		turn.CancelAt(now)
		return nil, model.Errorf(model.ErrorCodeRateLimited, "more than %d %s a minute (limits.%s); try again in %.0f s",
			t.perMinute, t.what, t.setting, math.Ceil(wait.Seconds()))
	}
	return func() { turn.CancelAt(now) }, nil
}

// tally counts what each client has open on this server.
type tally struct {
	mu   sync.Mutex
	open map[string]int
}

// add changes a client's count, unless that would take it over the limit.
func (t *tally) add(client string, n, limit int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.open[client]+n > limit {
		return false
	}
	if t.open[client] += n; t.open[client] == 0 {
		delete(t.open, client)
	}
	return true
}

// limitKey is who a limit applies to: the account, or else the address.
func (s *Session) limitKey() string {
	if s.actor.IsAccount() {
		return s.actor.Name
	}
	return addressKey(s.client.Address)
}

// addressKey counts an IPv6 /64 as one client, since one subscriber holds all of it.
func addressKey(address netip.Addr) string {
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return address.String()
}
