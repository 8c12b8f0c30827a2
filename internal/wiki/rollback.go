package wiki

import (
	"cmp"
	"context"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// nobody is the author of no revision. The id 0 will not do, since an imported revision may have no author.
const nobody model.ID = -1

// Rollback takes back the newest run of edits by a page's last editor.
func (s *Session) Rollback(ctx context.Context, input model.RollbackInput) (Outcome, error) {
	return Mutate(ctx, s.wiki, s, func(w *Work) (Outcome, error) {
		at, err := w.Session.locate(ctx, "pageId", input.PageID, input.Title)
		if err != nil {
			return Outcome{}, err
		}
		e, err := w.checkExtras(input.Summary, input.Comment, input.Tags, input.Watch)
		if err != nil {
			return Outcome{}, err
		}
		e.hasVariables = input.SummaryHasVariables
		user, err := w.Session.User(ctx, input.User)
		if err != nil {
			return Outcome{}, err
		}
		author := model.Value(user).ID
		// Only the empty name matches a revision that shows no author.
		if author == 0 && input.User != "" {
			author = nobody
		}
		p, err := w.lockToEdit(at)
		if err != nil {
			return Outcome{}, err
		}
		// "Someone else edited last" tells the caller more than "the page has moved on", so it is checked first.
		if err := cmp.Or(p.checkRollback(author), p.expectLatest(input.ExpectedLatestID)); err != nil {
			return Outcome{}, err
		}
		return p.rollBack(input.MarkBot, e)
	})
}

// checkRollback refuses unless the actor may roll the page back, and author edited it last.
func (p *pageWork) checkRollback(author model.ID) error {
	if err := p.policy.MayRollBack(p.Actor, p.page); err != nil {
		return err
	}
	if latest := p.latest(); !p.Actor.Viewer().SeesAsAuthor(latest, author) {
		return model.Errorf(model.ErrorCodeAlreadyRolledBack,
			"someone else made the page's latest revision, %d", latest.ID).LostTo(latest.ID)
	}
	return nil
}

func (p *pageWork) proposeRollback() (proposal, error) {
	latest := p.latest()
	target, err := p.beforeLastRun()
	if err != nil {
		return proposal{}, err
	}
	if err := policy.RollbackTarget(p.Actor.Viewer(), target, latest); err != nil {
		return proposal{}, err
	}
	return proposal{draft: draft{
		content: target.Content,
		texts:   policy.Texts{},
		minor:   true,
		naming:  new(policy.RollbackSummary(latest, target)),
		revert:  &revertPlan{method: model.RevertMethodRollback, reference: target, newest: latest},
	}}, nil
}

// beforeLastRun finds the newest revision that the actor does not see as the last editor's, or nil.
func (p *pageWork) beforeLastRun() (*model.Revision, error) {
	latest := p.latest()
	switch {
	case p.Session.seesHidden():
		return p.history.LastByOther(latest.Seq, latest.AuthorID, 0)
	case latest.Hidden.Has(model.PartAuthor):
		return p.history.Find(latest.ParentID)
	}
	return p.history.LastByOther(latest.Seq, latest.AuthorID, model.PartAuthor)
}

func (p *pageWork) rollBack(markBot bool, e extras) (Outcome, error) {
	proposed, err := p.proposeRollback()
	if err != nil {
		return Outcome{}, err
	}
	target, latest := proposed.revert.reference, proposed.revert.newest
	run := p.history.Range(target.Seq+1, latest.Seq)
	p.Tx.ReplaceMarks(run, model.MarkNone, model.MarkFirm)
	if p.page.MarkedSeq >= target.Seq {
		p.page.MarkedSeq = latest.Seq
	}
	if markBot && policy.MarksAsBot(p.Actor) {
		proposed.bot = true
		p.Tx.MarkAsBot(run)
	}
	if e.hasVariables {
		e.explanation = proposed.fillIn(e.explanation)
	}
	r, err := p.saveRevert(proposed, e, "rollback")
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{PageID: p.page.ID, RevisionID: r.ID, RevertedID: latest.ID, RestoredID: target.ID}, nil
}

// massRollback is the pages that a mass rollback will try. It is settled first, so that a request that is sent
// again tries the same ones.
type massRollback struct {
	Pages    []massRollbackPage
	PageInfo model.PageInfo
}

type massRollbackPage struct{ PageID, AuthorID model.ID }

// RollbackUser rolls back the pages that a user, or any address in a range, edited last. Each page has a
// transaction of its own.
func (s *Session) RollbackUser(ctx context.Context, input model.RollbackUserInput) (model.Connection[Outcome], error) {
	var result model.Connection[Outcome]
	explained, err := checkExplanation(input.Summary, input.Comment)
	if err != nil {
		return result, err
	}
	plan, err := Mutate(ctx, s.wiki, s, func(w *Work) (massRollback, error) { return w.planRollbacks(input) })
	if err != nil {
		return result, err
	}
	result.PageInfo = plan.PageInfo
	for _, page := range plan.Pages {
		done, err := s.rollBackOne(ctx, page, input, extras{explanation: explained})
		if err != nil {
			done = Outcome{PageID: page.PageID, Refusal: model.CodeOf(err)}
		}
		switch done.Refusal {
		case model.ErrorCodeInternal, model.ErrorCodeUnavailable, model.ErrorCodeLimitExceeded:
			return result, err
		case model.ErrorCodeNotFound:
			// A page that was deleted meanwhile can no longer be named.
			pages, err := s.Pages(ctx, []model.ID{page.PageID})
			if err != nil {
				return result, err
			}
			if pages[page.PageID] == nil {
				continue
			}
		}
		result.Nodes = append(result.Nodes, done)
	}
	return result, nil
}

func (w *Work) planRollbacks(input model.RollbackUserInput) (massRollback, error) {
	if err := w.Actor.Need(model.RightRead, model.RightViewPending, model.RightEdit, model.RightRollback); err != nil {
		return massRollback{}, err
	}
	query := store.LatestQuery{Scope: w.Session.scope(), Since: input.Since, PageIDs: input.PageIds}
	if network, isRange := model.ParseRange(input.User); isRange {
		query.Network = network
	} else {
		user, err := w.NeedUser(input.User)
		if err != nil {
			return massRollback{}, err
		}
		query.AuthorID = cmp.Or(user.ID, nobody)
	}
	latest, err := w.Tx.LatestBy(w.ctx, query, model.Window{First: input.First, After: model.Value(input.After)})
	if err != nil {
		return massRollback{}, err
	}
	plan := massRollback{PageInfo: latest.PageInfo}
	for _, r := range latest.Nodes {
		plan.Pages = append(plan.Pages, massRollbackPage{PageID: r.PageID, AuthorID: r.AuthorID})
	}
	return plan, nil
}

func (s *Session) rollBackOne(ctx context.Context, page massRollbackPage, input model.RollbackUserInput, e extras) (Outcome, error) {
	if input.DryRun {
		return rehearse(ctx, s, func(w *Work) (Outcome, error) { return w.tryRollback(page) })
	}
	return Transact(ctx, s.wiki, s.withSubstep(page.PageID.String()), func(w *Work) (Outcome, error) {
		p, err := w.lockToEdit(store.Locator{PageID: page.PageID})
		if err != nil {
			return Outcome{}, err
		}
		if err := p.checkRollback(page.AuthorID); err != nil {
			return Outcome{}, err
		}
		return p.rollBack(input.MarkBot, e)
	})
}

// tryRollback says what rolling one page back would do.
func (w *Work) tryRollback(page massRollbackPage) (Outcome, error) {
	p, err := w.peek(store.Locator{PageID: page.PageID})
	if err != nil {
		return Outcome{}, err
	}
	if err := p.checkRollback(page.AuthorID); err != nil {
		return Outcome{}, err
	}
	proposed, err := p.proposeRollback()
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{PageID: page.PageID, RevertedID: p.page.Latest.ID, RestoredID: proposed.revert.reference.ID}, nil
}
