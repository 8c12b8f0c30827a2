package demo

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/accounts"
	"github.com/stetwiki/stet/internal/rules"
	"github.com/stetwiki/stet/internal/ruleset"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

const (
	day = 24 * time.Hour
	// span is how far back the story starts, and beat the time between actions of one scene.
	span = 14 * day
	beat = 3 * time.Minute
)

// story acts on a wiki in the past. After one action fails, the others do nothing.
type story struct {
	ctx      context.Context
	wiki     *wiki.Wiki
	now, end time.Time
	secrets  map[string]string
	err      error
}

func newStory(ctx context.Context, end time.Time) *story {
	return &story{ctx: ctx, now: end.Add(-span), end: end, secrets: map[string]string{}}
}

func (s *story) clock() time.Time { return s.now }

// ago starts a scene.
func (s *story) ago(days, hours time.Duration) { s.now = s.end.Add(-days*day - hours*time.Hour) }

// as runs an action as an account or an address.
func (s *story) as(who string, action func(*wiki.Session) error) {
	if s.err != nil {
		return
	}
	s.now = s.now.Add(beat)
	address, _ := netip.ParseAddr(who)
	var session *wiki.Session
	if session, s.err = s.wiki.Open(s.ctx, wiki.Client{Secret: s.secrets[who], Address: address}); s.err == nil {
		s.err = action(session)
	}
}

// draft is a page as an actor finds it.
type draft struct {
	*wiki.Session
	page   *wiki.Page
	latest *model.Revision
	text   string
}

// on runs an action on a page that exists.
func (s *story) on(who, title string, action func(draft) (wiki.Outcome, error)) {
	s.as(who, func(session *wiki.Session) error {
		d, err := s.read(session, title)
		if err == nil {
			_, err = action(d)
		}
		if err != nil {
			return fmt.Errorf("%s on %q: %w", who, title, err)
		}
		return nil
	})
}

func (s *story) read(session *wiki.Session, title string) (d draft, err error) {
	d.Session = session
	if d.page, err = session.Page(s.ctx, nil, &title); err != nil {
		return d, err
	}
	if d.page == nil {
		return d, model.NotFound("there is no such page")
	}
	revisions, err := session.Revisions(s.ctx, []model.ID{d.page.Latest.ID})
	if err != nil {
		return d, err
	}
	d.latest = revisions[d.page.Latest.ID]
	texts, err := session.Texts(s.ctx, d.latest.Content)
	d.text = texts[d.latest.Content.Main().Hash]
	return d, err
}

func (s *story) write(who, title, text, summary string) {
	s.as(who, func(session *wiki.Session) error {
		_, err := session.Edit(s.ctx, model.EditInput{Title: title, Text: &text, Summary: &summary})
		return err
	})
}

func (s *story) create(who, title, summary string) { s.write(who, title, firstText[title], summary) }

// change replaces a passage.
func (s *story) change(who, title, passage, with, summary string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) {
		if !strings.Contains(d.text, passage) {
			return wiki.Outcome{}, fmt.Errorf("the text lacks %q", passage)
		}
		return d.Edit(s.ctx, model.EditInput{Title: title, Text: new(strings.Replace(d.text, passage, with, 1)), Summary: &summary})
	})
}

// add puts words after a passage.
func (s *story) add(who, title, passage, words, summary string) {
	s.change(who, title, passage, passage+words, summary)
}

func (s *story) accept(who, title, comment string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) {
		return d.Review(s.ctx, model.ReviewInput{RevisionID: d.latest.ID, Comment: &comment})
	})
}

func (s *story) reject(who, title string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) {
		return d.RejectChanges(s.ctx, model.RejectChangesInput{PageID: d.page.ID, ExpectedLatestID: d.latest.ID})
	})
}

func (s *story) undo(who, title string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) { return d.Undo(s.ctx, model.UndoInput{RevisionID: d.latest.ID}) })
}

func (s *story) rollBack(who, title, user string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) {
		return d.Rollback(s.ctx, model.RollbackInput{PageID: &d.page.ID, User: user})
	})
}

func (s *story) stabilize(who, title, reason string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) {
		return d.Stabilize(s.ctx, model.StabilizeInput{
			PageID: &d.page.ID, DefaultVersion: new(model.VersionStable), AutoreviewRestriction: new("sysop"), Reason: &reason,
		})
	})
}

func (s *story) watch(who, title string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) {
		return d.Watch(s.ctx, d.page.ID, model.WatchInput{Action: model.WatchActionWatch})
	})
}

func (s *story) enable(who string, rule rules.Example) {
	defers := model.DeferralKindPassive
	if rule.Active {
		defers = model.DeferralKindActive
	}
	s.as(who, func(session *wiki.Session) error {
		_, err := ruleset.New(s.wiki).SaveTag(s.ctx, session, model.TagInput{Name: rule.Tag, Description: &rule.Description, Defers: &defers})
		if err == nil {
			_, err = ruleset.New(s.wiki).SaveRule(s.ctx, session, model.RuleInput{Name: rule.Name, Condition: rule.Condition, Tag: rule.Tag, Enabled: true})
		}
		return err
	})
}

func (s *story) delete(who, title, reason string) {
	s.on(who, title, func(d draft) (wiki.Outcome, error) { return d.DeletePage(s.ctx, d.page.ID, &reason) })
}

func (s *story) block(who, target, reason string) {
	s.as(who, func(session *wiki.Session) error {
		_, err := accounts.New(s.wiki).Block(s.ctx, session, accounts.NewBlock{Target: target, Reason: &reason, Expiry: new(model.Expiry("1 month"))})
		return err
	})
}
