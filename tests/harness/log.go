package harness

import (
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"
)

// Log keeps all that a server logs, as text.
type Log struct {
	mu   sync.Mutex
	text strings.Builder
}

// Logger is for Options.Log.
func (l *Log) Logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(l, &slog.HandlerOptions{Level: slog.LevelDebug}))
}

func (l *Log) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(line)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Await waits until the log holds a text, and returns all of it.
func (l *Log) Await(t testing.TB, want string) string {
	t.Helper()
	return AwaitText(t, l.String, want)
}

// AwaitText reads a text again and again until it holds another. It is for what announces itself to nobody.
func AwaitText(t testing.TB, read func() string, want string) string {
	t.Helper()
	timeout := time.After(Patience)
	for tick := time.Tick(10 * time.Millisecond); ; {
		text := read()
		if strings.Contains(text, want) {
			return text
		}
		select {
		case <-tick:
		case <-timeout:
			t.Fatalf("%q never appeared in:\n%s", want, text)
		}
	}
}
