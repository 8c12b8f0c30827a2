package resolvers

import (
	"context"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func (Mutations) Edit(ctx context.Context, input model.EditInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).Edit, input)
}

func (Mutations) MovePage(ctx context.Context, input model.MovePageInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).MovePage, input)
}

func (Mutations) ProtectPage(ctx context.Context, input model.ProtectPageInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).ProtectPage, input)
}

func (Mutations) SetRevisionVisibility(ctx context.Context, input model.RevisionVisibilityInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).SetRevisionVisibility, input)
}

func (Mutations) DeletePage(ctx context.Context, pageID model.ID, reason *string) (bool, error) {
	return mutate(ctx, func(s *wiki.Session) (bool, error) {
		_, err := s.DeletePage(ctx, pageID, reason)
		return true, err
	}, asIs)
}

func (Mutations) UndeletePage(ctx context.Context, pageID model.ID, reason *string) (*Payload, error) {
	return mutate(ctx, func(s *wiki.Session) (wiki.Outcome, error) { return s.UndeletePage(ctx, pageID, reason) }, payload)
}

func (Mutations) Watch(ctx context.Context, pageID model.ID, expiry *model.Expiry) (*Payload, error) {
	return watch(ctx, pageID, model.WatchInput{Action: model.WatchActionWatch, Expiry: expiry})
}

func (Mutations) Unwatch(ctx context.Context, pageID model.ID) (*Payload, error) {
	return watch(ctx, pageID, model.WatchInput{Action: model.WatchActionUnwatch})
}

func watch(ctx context.Context, pageID model.ID, input model.WatchInput) (*Payload, error) {
	return mutate(ctx, func(s *wiki.Session) (wiki.Outcome, error) { return s.Watch(ctx, pageID, input) }, payload)
}
