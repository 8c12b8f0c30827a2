package wiki

import (
	"cmp"
	"context"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/model"
)

// nobody is the author of no revision.
const nobody model.ID = -1

// Rollback takes back the newest run of edits by a page's last editor.
func (s *Session) Rollback(ctx context.Context, input model.RollbackInput) (Outcome, error) {
	return mutate(ctx, s, func(w *work) (Outcome, error) {
		at, err := w.locate(ctx, "pageId", input.PageID, input.Title)
		if err != nil {
			return Outcome{}, err
		}
		e, err := w.extras(input.Summary, input.Tags, input.Watch)
		if err != nil {
			return Outcome{}, err
		}
		user, err := w.User(ctx, input.User)
		if err != nil {
			return Outcome{}, err
		}
		p, err := w.lock(at)
		if err != nil {
			return Outcome{}, err
		}
		author := model.Value(user).ID
		// If someone else edited last, that is the better answer.
		if p.latest().AuthorID == author {
			if err := cmp.Or(w.policy.MayRollBack(w.actor, p.page), p.expectLatest(input.ExpectedLatestID)); err != nil {
				return Outcome{}, err
			}
		}
		// Only the empty name matches an imported revision that has no author.
		if author == 0 && input.User != "" {
			author = nobody
		}
		return p.rollback(author, input.MarkBot, e)
	})
}

func (p *pageWork) checkRollback(author model.ID) (proposal, error) {
	if err := p.policy.MayRollBack(p.actor, p.page); err != nil {
		return proposal{}, err
	}
	if latest := p.latest(); latest.AuthorID != author {
		return proposal{}, model.Errorf(model.ErrorCodeAlreadyRolledBack,
			"someone else made the page's latest revision, %d", latest.ID).LostTo(latest.ID)
	}
	return p.proposeRollback()
}

func (p *pageWork) proposeRollback() (proposal, error) {
	latest := p.latest()
	target, err := p.lastByOther(latest.Seq, latest.AuthorID)
	if err := cmp.Or(err, policy.RollbackTarget(target, latest)); err != nil {
		return proposal{}, err
	}
	return proposal{draft: draft{
		content: target.Content, minor: true, naming: new(policy.RollbackSummary(latest, target)),
		revert: &revertPlan{method: model.RevertMethodRollback, reference: target, newest: latest},
	}}, nil
}

func (p *pageWork) rollback(author model.ID, markBot bool, e extras) (Outcome, error) {
	proposed, err := p.checkRollback(author)
	if err != nil {
		return Outcome{}, err
	}
	target, latest := proposed.revert.reference, proposed.revert.newest
	run := p.span(target.Seq+1, latest.Seq)
	p.tx.ReplaceMarks(run, model.MarkNone, model.MarkFirm)
	if p.page.MarkedSeq >= target.Seq {
		p.page.MarkedSeq = latest.Seq
	}
	if proposed.bot = markBot && (p.actor.Holds(model.RightMarkBotEdits) || p.actor.Holds(model.RightBot)); proposed.bot {
		p.tx.MarkAsBot(run)
	}
	revision, err := p.saveWith(proposed.draft, e)
	if err != nil {
		return Outcome{}, err
	}
	if author != p.actor.ID {
		p.count(author, count{reverted: 1})
	}
	p.recordRevert("rollback", revision, e.summary)
	return Outcome{PageID: p.page.ID, RevisionID: revision.ID, RevertedID: latest.ID, RestoredID: target.ID}, nil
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
	summary, err := policy.Summary("summary", input.Summary)
	if err != nil {
		return result, err
	}
	plan, err := mutate(ctx, s, func(w *work) (massRollback, error) { return w.planRollbacks(input) })
	if err != nil {
		return result, err
	}
	result.PageInfo = plan.PageInfo
	for _, page := range plan.Pages {
		done, err := s.rollbackOne(ctx, page, input, extras{summary: summary})
		if err != nil {
			done = Outcome{PageID: page.PageID, Refusal: model.CodeOf(err)}
		}
		switch done.Refusal {
		case model.ErrorCodeInternal, model.ErrorCodeUnavailable, model.ErrorCodeLimitExceeded:
			return result, err
		case model.ErrorCodeNotFound:
			// A page that was deleted meanwhile can no longer be named.
			if pages, err := s.Pages(ctx, []model.ID{page.PageID}); err != nil || pages[page.PageID] == nil {
				continue
			}
		}
		result.Nodes = append(result.Nodes, done)
	}
	return result, nil
}

func (w *work) planRollbacks(input model.RollbackUserInput) (plan massRollback, err error) {
	if err := w.actor.Need(model.RightRead, model.RightViewPending, model.RightEdit, model.RightRollback); err != nil {
		return plan, err
	}
	query := store.LatestQuery{Scope: w.scope(), Since: input.Since, PageIDs: input.PageIds}
	if network, isRange := model.ParseRange(input.User); isRange {
		query.Network = network
	} else {
		user, err := w.needUser(input.User)
		if err != nil {
			return plan, err
		}
		query.AuthorID = cmp.Or(user.ID, nobody)
	}
	latest, err := w.tx.LatestBy(w.ctx, query, model.Window{First: input.First, After: model.Value(input.After)})
	for _, revision := range latest.Nodes {
		plan.Pages = append(plan.Pages, massRollbackPage{revision.PageID, revision.AuthorID})
	}
	plan.PageInfo = latest.PageInfo
	return plan, err
}

func (s *Session) rollbackOne(ctx context.Context, page massRollbackPage, input model.RollbackUserInput, e extras) (Outcome, error) {
	operation := func(w *work) (Outcome, error) {
		p, err := w.find(store.Locator{PageID: page.PageID}, !input.DryRun)
		if err != nil {
			return Outcome{}, err
		}
		if !input.DryRun {
			return p.rollback(page.AuthorID, input.MarkBot, e)
		}
		proposed, err := p.checkRollback(page.AuthorID)
		if err != nil {
			return Outcome{}, err
		}
		return Outcome{PageID: page.PageID, RevertedID: p.page.Latest.ID, RestoredID: proposed.revert.reference.ID}, nil
	}
	if input.DryRun {
		return rehearse(ctx, s, operation)
	}
	return transact(ctx, s.step(page.PageID.String()), operation)
}
