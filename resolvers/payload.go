package resolvers

import (
	"context"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// Payload resolves every payload that names a page. It reads its objects after the commit, as they are then.
type Payload struct{ sibling[wiki.Outcome] }

// change runs an operation on a page.
func change[I any](ctx context.Context, operation func(*wiki.Session, context.Context, I) (wiki.Outcome, error), input I) (*Payload, error) {
	return mutate(ctx, func(s *wiki.Session) (wiki.Outcome, error) { return operation(s, ctx, input) }, payload)
}

func payload(v view, outcome wiki.Outcome) (*Payload, error) {
	return &Payload{newSet[wiki.Outcome](v).add(outcome)}, nil
}

func (p *Payload) Error() *model.ErrorCode { return model.Optional(p.row.Refusal) }

func (p *Payload) Page() *Page {
	return p.referToPage("page", func(o wiki.Outcome) model.ID { return o.PageID })
}

func (p *Payload) Revision() *Revision {
	return p.referToRevision("revision", func(o wiki.Outcome) model.ID { return o.RevisionID })
}

func (p *Payload) Reverted() *Revision {
	return p.referToRevision("reverted", func(o wiki.Outcome) model.ID { return o.RevertedID })
}

func (p *Payload) Restored() *Revision {
	return p.referToRevision("restored", func(o wiki.Outcome) model.ID { return o.RestoredID })
}
