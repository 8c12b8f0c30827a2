// Package bench measures the stet command on its own durable database. docs/performance.md says how to run it.
// Each benchmark runs once, checks every answer, and prints a table.
package bench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

const settings = `
[server]
trusted_proxies = ["127.0.0.1"]
[limits]
writes_per_minute = 0
subscriptions_per_client = 10000
`

// stet is a running server and a sysop on it.
type stet struct {
	*harness.Process
	sysop *harness.Client
}

func startStet(b *testing.B, env ...string) *stet {
	install := harness.NewInstall(b, append(env, harness.SettingsFile(b, settings))...)
	s := &stet{Process: install.Serve()}
	install.Must("user", "add", "Racer", "--group=sysop")
	s.sysop = s.Token(install.Must("token", "create", "Racer"))
	return s
}

// megabytes reads a memory figure of the server from Linux: VmRSS for now, VmHWM for the peak.
func (s *stet) megabytes(figure string) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.PID()))
	match := regexp.MustCompile(figure + `:\s+(\d+)`).FindSubmatch(status)
	if match == nil {
		return 0
	}
	kibibytes, _ := strconv.ParseFloat(string(match[1]), 64)
	return kibibytes * 1024 / 1e6
}

// timings are how long each of many requests took, and how long they took together.
type timings struct {
	each  []time.Duration
	total time.Duration
}

func (t timings) percentile(p float64) float64 {
	slices.Sort(t.each)
	return t.each[min(int(p*float64(len(t.each))), len(t.each)-1)].Seconds() * 1000
}

func (t timings) median() float64    { return t.percentile(0.5) }
func (t timings) perSecond() float64 { return float64(len(t.each)) / t.total.Seconds() }

func (t *timings) add(more timings) {
	t.each, t.total = append(t.each, more.each...), t.total+more.total
}

// measure has some clients share n requests, each sending its next when its last is answered.
func measure(b *testing.B, clients, n int, request func(i int) error) timings {
	b.Helper()
	t, began := timings{each: make([]time.Duration, n)}, time.Now()
	var next atomic.Int64
	var running sync.WaitGroup
	for range clients {
		running.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && !b.Failed(); i = int(next.Add(1)) - 1 {
				sent := time.Now()
				if err := request(i); err != nil {
					b.Error(err)
				}
				t.each[i] = time.Since(sent)
			}
		})
	}
	running.Wait()
	if t.total = time.Since(began); b.Failed() {
		b.FailNow()
	}
	return t
}

// prose makes plain text, so that MediaWiki has little markup to render.
type prose struct {
	random *rand.Rand
	words  []string
}

func newProse() *prose {
	p := &prose{random: rand.New(rand.NewPCG(1, 1))}
	for range 2000 {
		word := make([]byte, 2+p.random.IntN(8))
		for i := range word {
			word[i] = "etaoinshrdlu"[p.random.IntN(12)]
		}
		p.words = append(p.words, string(word))
	}
	return p
}

func (p *prose) line() string {
	words := make([]string, 19)
	for i := range words {
		words[i] = p.words[p.random.IntN(len(p.words))]
	}
	return strings.Join(words, " ")
}

// page is about 5 KB.
func (p *prose) page() []string {
	lines := make([]string, 40)
	for i := range lines {
		lines[i] = p.line()
	}
	return lines
}

// changed returns a copy with one line replaced.
func (p *prose) changed(lines []string, at int) []string {
	lines = slices.Clone(lines)
	lines[at] = p.line()
	return lines
}

func row(cells ...any) {
	for _, cell := range cells {
		switch number, isNumber := cell.(float64); {
		case !isNumber:
			fmt.Printf("| %v ", cell)
		case number < 10:
			fmt.Printf("| %.2f ", number)
		case number < 100:
			fmt.Printf("| %.1f ", number)
		default:
			fmt.Printf("| %.0f ", number)
		}
	}
	fmt.Println("|")
}

func heading(cells ...any) {
	fmt.Println()
	row(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
