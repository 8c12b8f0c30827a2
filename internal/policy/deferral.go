package policy

import (
	"slices"

	"github.com/stetwiki/stet/model"
)

// DeferralKind is the strongest kind among the problems, and empty without any.
func DeferralKind(problems []model.Problem) (kind model.DeferralKind) {
	for _, problem := range problems {
		if kind != model.DeferralKindActive {
			kind = problem.Kind
		}
	}
	return kind
}

// Problems picks the tags that defer a revision when they land on it, if no review covers it.
func Problems(seq int, tags []model.Tag) (problems []model.Problem) {
	for _, tag := range tags {
		if tag.Defers != nil {
			problems = append(problems, model.Problem{Seq: seq, Tag: tag.Name, Kind: *tag.Defers})
		}
	}
	return problems
}

// Uncovered returns the problems that are left after a review of the revision with this number.
func Uncovered(problems []model.Problem, reviewed int) []model.Problem {
	return slices.DeleteFunc(slices.Clone(problems), func(problem model.Problem) bool { return problem.Seq <= reviewed })
}

// Outlasting returns the problems that are left after a revert to the revision with this number.
func Outlasting(problems []model.Problem, restored int) []model.Problem {
	return slices.DeleteFunc(slices.Clone(problems), func(problem model.Problem) bool { return problem.Seq > restored })
}

// ProvisionalBounds numbers the revisions that a provisional one is to precede, best first: the oldest with a problem,
// then the oldest with an active one, since a passive problem is no reason to leave readers with nothing.
func ProvisionalBounds(problems []model.Problem) (bounds []int) {
	for _, problem := range slices.SortedFunc(slices.Values(problems), func(a, b model.Problem) int { return a.Seq - b.Seq }) {
		if problem.Kind == model.DeferralKindActive {
			return slices.Compact(append(bounds, problem.Seq))
		}
		if bounds == nil {
			bounds = []int{problem.Seq}
		}
	}
	return bounds
}
