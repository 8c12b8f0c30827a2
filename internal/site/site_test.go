package site_test

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/stetwiki/stet/internal/site"
	"github.com/stetwiki/stet/model"
)

// siteAt has two tags of its own, and a German name for categories.
func siteAt(version int64) *site.Site {
	namespaces := []model.Namespace{{ID: model.NamespaceCategory, Name: "Kategorie"}}
	tags := []model.Tag{{Name: "typo"}, {Name: "blanking"}}
	return site.New(version, site.Spelling{Namespaces: namespaces}, tags, nil, nil, slog.New(slog.DiscardHandler))
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if difference := cmp.Diff(want, got); difference != "" {
		t.Errorf("%s (-want +got):\n%s", what, difference)
	}
}

// expectRefusal wants BAD_INPUT with a message that says this, or no error if it is empty.
func expectRefusal(t *testing.T, err error, says string) {
	t.Helper()
	if says == "" && err != nil {
		t.Errorf("refused with %v", err)
	}
	if says != "" && (model.CodeOf(err) != model.ErrorCodeBadInput || !strings.Contains(err.Error(), says)) {
		t.Errorf("got %v, want BAD_INPUT that says %q", err, says)
	}
}

func TestTagsAreTheStoredAndTheSoftwareOnesByName(t *testing.T) {
	var names []string
	for _, tag := range siteAt(1).Tags() {
		names = append(names, tag.Name)
	}
	expect(t, "tags", names, []string{"blanking", "mw-manual-revert", "mw-reverted", "mw-rollback", "mw-undo", "typo"})
}

func TestManualTag(t *testing.T) {
	for _, row := range []struct{ name, tag, wantRefusal string }{
		{name: "a stored tag can be applied by hand", tag: "typo"},
		{name: "an unknown tag must be created first", tag: "Typo", wantRefusal: "saveTag"},
		{name: "only the server applies a software tag", tag: "mw-reverted", wantRefusal: "server only"},
	} {
		t.Run(row.name, func(t *testing.T) {
			tag, err := siteAt(1).ManualTag(row.tag)
			expectRefusal(t, err, row.wantRefusal)
			if err == nil {
				expect(t, "tag", tag.Name, row.tag)
			}
		})
	}
}

func TestRules(t *testing.T) {
	for _, row := range []struct {
		name                    string
		rule                    model.Rule
		wantInForce, wantLogged bool
	}{
		{name: "an enabled rule is in force", rule: model.Rule{Condition: "edit.minor", Enabled: true}, wantInForce: true},
		{name: "a disabled rule is not", rule: model.Rule{Condition: "edit.minor"}},
		{name: "a rule that no longer compiles is logged and passed over",
			rule: model.Rule{Condition: "edit.gone", Enabled: true}, wantLogged: true},
	} {
		t.Run(row.name, func(t *testing.T) {
			row.rule.Name = "First"
			stored := []model.Rule{row.rule, {Name: "Second", Condition: "edit.isNew", Enabled: true}}
			var log strings.Builder
			var names []string
			for _, rule := range site.New(1, site.Spelling{}, nil, stored, nil, slog.New(slog.NewTextHandler(&log, nil))).Rules() {
				names = append(names, rule.Name)
			}
			want := []string{"Second"}
			if row.wantInForce {
				want = []string{"First", "Second"}
			}
			expect(t, "rules in force", names, want)
			expect(t, "logged", strings.Contains(log.String(), "rule=First"), row.wantLogged)
		})
	}
}

func TestCache(t *testing.T) {
	const cached, stored = 5, 7
	for _, row := range []struct {
		name       string
		asked      int64
		loadError  error
		wantNewest int64
	}{
		{name: "the cached version is not loaded again", asked: cached, wantNewest: cached},
		{name: "an older version is answered with the cached one", asked: cached - 1, wantNewest: cached},
		{name: "a newer version loads the site as it is now", asked: cached + 1, wantNewest: stored},
		{name: "a failed load is an error, and the cache keeps what it had",
			asked: cached + 1, loadError: errors.New("no database"), wantNewest: cached},
	} {
		t.Run(row.name, func(t *testing.T) {
			loads := 0
			cache := site.NewCache(func(context.Context) (*site.Site, error) {
				loads++
				if loads == 1 {
					return siteAt(cached), nil
				}
				return siteAt(stored), row.loadError
			})
			if _, err := cache.AtLeast(t.Context(), 0); err != nil {
				t.Fatal(err)
			}
			got, err := cache.AtLeast(t.Context(), row.asked)
			if !errors.Is(err, row.loadError) {
				t.Fatalf("got the error %v, want %v", err, row.loadError)
			}
			if err == nil {
				expect(t, "version", got.Version(), row.wantNewest)
			}
			expect(t, "version in the cache", cache.Newest().Version(), row.wantNewest)
		})
	}
}
