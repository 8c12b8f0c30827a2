package resolvers

import (
	"context"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

func (Mutations) Review(ctx context.Context, input model.ReviewInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).Review, input)
}

func (Mutations) Unreview(ctx context.Context, input model.UnreviewInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).Unreview, input)
}

func (Mutations) RejectChanges(ctx context.Context, input model.RejectChangesInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).RejectChanges, input)
}

func (Mutations) Stabilize(ctx context.Context, input model.StabilizeInput) (*Payload, error) {
	return change(ctx, (*wiki.Session).Stabilize, input)
}

func (Mutations) Patrol(ctx context.Context, revisionID model.ID) (*Payload, error) {
	return change(ctx, (*wiki.Session).Patrol, revisionID)
}

// FlagConfig is how the wiki reviews.
type FlagConfig struct {
	Mode              model.ReviewMode
	Name              string
	Levels            []FlagLevel
	Namespaces        []model.Namespace
	DefaultVersion    model.Version
	RestrictionLevels []string
}

// FlagLevel is a review level and its label.
type FlagLevel struct {
	Level int
	Label string
}

func (Queries) FlagConfig(ctx context.Context) (*FlagConfig, error) {
	v := viewOf(ctx)
	review := v.Settings().Review
	config := &FlagConfig{
		Mode: model.ReviewModeAll, Name: review.Flag.Name,
		DefaultVersion: v.Policy().DefaultVersion(), RestrictionLevels: review.RestrictionLevels,
	}
	if v.Policy().ProtectionMode() {
		config.Mode = model.ReviewModeProtection
	}
	for i, label := range review.Flag.Levels {
		config.Levels = append(config.Levels, FlagLevel{i + 1, label})
	}
	for _, id := range review.Namespaces {
		config.Namespaces = append(config.Namespaces, v.Site().Get(id))
	}
	return config, nil
}

// ReviewStats sums up reviewing.
type ReviewStats struct {
	Pages, ReviewedPages, PendingPages int
	MedianWait, P95Wait                *float64
	Days                               []model.ReviewDay
	TopReviewers                       []*ReviewerCount
}

func (Queries) ReviewStats(ctx context.Context, namespace *int, days int) (*ReviewStats, error) {
	v := viewOf(ctx)
	stats, err := v.ReviewStats(ctx, namespace, days)
	if err != nil {
		return nil, err
	}
	return &ReviewStats{
		stats.Pages, stats.ReviewedPages, stats.PendingPages, stats.MedianWait, stats.P95Wait, stats.Days,
		wrapAll[ReviewerCount](newSet[model.ReviewerCount](v), stats.TopReviewers),
	}, nil
}

// ReviewerCount resolves how many decisions a reviewer made.
type ReviewerCount struct{ sibling[model.ReviewerCount] }

func (c *ReviewerCount) Reviews() int { return c.row.Reviews }

func (c *ReviewerCount) User() (*User, error) {
	return c.loadUser("user", func(count model.ReviewerCount) model.ID { return count.UserID })
}
