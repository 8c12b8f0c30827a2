package mwapi

import (
	"cmp"
	"context"
	"errors"

	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/model"
)

func refuse(code, format string, args ...any) *answer.Refusal {
	return answer.Refuse(code, format, args...)
}

// codes gives MediaWiki's names for the wiki's refusals.
type codes map[model.ErrorCode]string

const (
	codeBadBearer = "mwoauth-invalid-authorization"
	codeInternal  = "internal_api_error_Exception"
)

var usualCodes = codes{
	model.ErrorCodeBadInput:          "badvalue",
	model.ErrorCodeUnauthenticated:   codeBadBearer,
	model.ErrorCodeForbidden:         "permissiondenied",
	model.ErrorCodeNotFound:          "missingtitle",
	model.ErrorCodeAlreadyExists:     "articleexists",
	model.ErrorCodeEditConflict:      "editconflict",
	model.ErrorCodeUndoConflict:      "undofailure",
	model.ErrorCodeAlreadyRolledBack: "alreadyrolled",
	model.ErrorCodeOnlyAuthor:        "onlyauthor",
	model.ErrorCodeRevisionHidden:    "notvisiblerev",
	model.ErrorCodeNotReviewable:     "notreviewable",
	model.ErrorCodeLimitExceeded:     "limitexceeded",
	model.ErrorCodeRateLimited:       "ratelimited",
	model.ErrorCodeUnavailable:       "unavailable",
}

var causeCodes = map[model.Cause]string{
	model.CauseBlocked:            "blocked",
	model.CauseProtectedPage:      "protectedpage",
	model.CauseProtectedNamespace: "protectednamespace",
	model.CauseTextTooLong:        "contenttoobig",
	model.CauseVirtualNamespace:   "pagecannotexist",
	model.CauseLevelZero:          "mixedapproval",
	model.CausePatrolOff:          "patroldisabled",
}

// causes gives a module's own names for the causes of refusals.
type causes map[model.Cause]string

func (c causes) rename(err error) error {
	if code := c[model.CauseOf(err)]; code != "" {
		return refuse(code, "%v", err)
	}
	return err
}

// rename gives the refusals that a module names in its own way. A block has one name everywhere.
func (c codes) rename(err error) error {
	if refused, ok := errors.AsType[*model.Error](err); ok && c[refused.Code] != "" && refused.Cause != model.CauseBlocked {
		return refuse(c[refused.Code], "%s", refused.Message)
	}
	return err
}

// explain says what a client may know of an error. What is not a refusal is logged instead.
func (a *API) explain(ctx context.Context, err error) *answer.Refusal {
	if refused, ok := errors.AsType[*answer.Refusal](err); ok {
		return refused
	}
	if refused, ok := errors.AsType[*model.Error](err); ok {
		return refuse(cmp.Or(causeCodes[refused.Cause], usualCodes[refused.Code], "unknownerror"), "%s", refused.Message)
	}
	if errors.Is(err, context.Canceled) {
		return refuse("unavailable", "the request was cancelled")
	}
	a.log.ErrorContext(ctx, "a request failed", "error", err)
	return refuse(codeInternal, "something went wrong in the server; its log has the cause")
}

// describeErrors tells why one part of a request failed, where others may have been carried out.
func (c *call) describeErrors(err error) []object {
	refused := c.api.explain(c.ctx, err)
	return []object{c.style.PartialFailure(refused)}
}
