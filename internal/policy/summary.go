package policy

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stetwiki/stet/model"
)

// UndoSummary is the default summary for taking back the revisions after `after`, up to `undo`.
func UndoSummary(undo, after *model.Revision) model.Naming {
	users := []model.ID{knownAuthor(undo), knownAuthor(after)}
	if undo.Seq == after.Seq+1 {
		return model.Naming{UserIDs: users,
			Format: fmt.Sprintf("Undid revision %d by {0}, going back to revision %d by {1}", undo.ID, after.ID)}
	}
	return model.Naming{UserIDs: users,
		Format: fmt.Sprintf("Undid the changes between revision %d by {1} and revision %d by {0}", after.ID, undo.ID)}
}

// RestoreSummary is the default summary for bringing a revision back.
func RestoreSummary(latest, restored *model.Revision) model.Naming {
	return model.Naming{UserIDs: []model.ID{knownAuthor(latest), knownAuthor(restored)},
		Format: fmt.Sprintf("Restored revision %d by {1}, replacing revision %d by {0}", restored.ID, latest.ID)}
}

// RollbackSummary is the default summary for a rollback.
func RollbackSummary(latest, target *model.Revision) model.Naming {
	return model.Naming{UserIDs: []model.ID{knownAuthor(latest), knownAuthor(target)},
		Format: "Reverted edits by {0} to last revision by {1}"}
}

// OwnRollbackSummary is a rollback's summary from its author's words, in which $1 and $2 stand for the restored and the
// reverted author, $3 and $4 for the restored revision's id and time, and $5 and $6 for the reverted one's. It returns
// nil for words that have none of these.
func OwnRollbackSummary(words string, latest, target *model.Revision) *model.Naming {
	const layout = "15:04, 2 January 2006"
	if !summaryVariable.MatchString(words) {
		return nil
	}
	naming := RollbackSummary(latest, target)
	naming.Format = strings.NewReplacer("{", literalBrace, "$1", placeholder(1), "$2", placeholder(0),
		"$3", target.ID.String(), "$4", target.CreatedAt.UTC().Format(layout),
		"$5", latest.ID.String(), "$6", latest.CreatedAt.UTC().Format(layout)).Replace(words)
	return &naming
}

var summaryVariable = regexp.MustCompile(`\$[1-6]`)

// literalBrace stands in a naming's format for a brace that starts no placeholder.
const literalBrace = "{{}"

// RejectSummary is the default summary for a rejection. It counts and names only revisions that changed content.
// Restored is nil for a partial rejection.
func RejectSummary(rejected []*model.Revision, restored *model.Revision) model.Naming {
	const named = 3
	var naming model.Naming
	count := 0
	for _, r := range rejected {
		if !r.Null {
			count++
			if !slices.Contains(naming.UserIDs, knownAuthor(r)) {
				naming.UserIDs = append(naming.UserIDs, knownAuthor(r))
			}
		}
	}
	naming.Format = fmt.Sprintf("Rejected %d changes", count)
	if count == 1 {
		naming.Format = "Rejected 1 change"
	}
	others := len(naming.UserIDs) > named
	naming.UserIDs = naming.UserIDs[:min(len(naming.UserIDs), named)]
	separator := " by "
	for i := range naming.UserIDs {
		naming.Format += separator + placeholder(i)
		separator = ", "
	}
	if others {
		naming.Format += " and others"
	}
	if restored != nil {
		naming.Format += fmt.Sprintf(", restoring revision %d by %s", restored.ID, placeholder(len(naming.UserIDs)))
		naming.UserIDs = append(naming.UserIDs, knownAuthor(restored))
	}
	return naming
}

func placeholder(i int) string { return "{" + strconv.Itoa(i) + "}" }

// FillNames completes a generated summary.
func FillNames(naming model.Naming, users map[model.ID]*model.User) string {
	pairs := []string{literalBrace, "{"}
	for i, id := range naming.UserIDs {
		name := "a hidden user"
		if user := users[id]; user != nil {
			name = user.Name
		}
		pairs = append(pairs, placeholder(i), name)
	}
	return WithReason(Shorten(strings.NewReplacer(pairs...).Replace(naming.Format)), naming.Comment)
}

// StabilizeSummary is the summary of the null revision that records new review settings.
func StabilizeSummary(settings model.Stabilization) string {
	if settings.Default == "" {
		return "Reset the review settings"
	}
	return fmt.Sprintf("Changed the review settings (readers get the %s revision, restriction: %s%s)",
		strings.ToLower(string(settings.Default)), cmp.Or(settings.Restriction, "none"), until(settings.ExpiresAt))
}

// ProtectSummary is the summary of the null revision that records a new protection.
func ProtectSummary(protection model.Protection) string {
	if protection == (model.Protection{}) {
		return "Removed the protection"
	}
	return fmt.Sprintf("Protected the page (edit: %s, move: %s%s)",
		cmp.Or(protection.Edit, "anyone"), cmp.Or(protection.Move, "anyone"), until(protection.ExpiresAt))
}

func until(expires *time.Time) string {
	if expires == nil {
		return ""
	}
	return ", until " + expires.UTC().Format(time.RFC3339)
}

// Renaming makes a stored revert's generated summary afresh. Newest and reference are those of the revert, and rejected
// the revisions of a rejection.
func Renaming(old model.Naming, revert *model.Revert, newest, reference *model.Revision, rejected []*model.Revision) model.Naming {
	if !revert.Rejection {
		old.UserIDs = []model.ID{knownAuthor(newest), knownAuthor(reference)}
		return old
	}
	restored := reference
	if revert.ChosenIDs != nil {
		restored = nil
	}
	renamed := RejectSummary(rejected, restored)
	renamed.Comment = old.Comment
	return renamed
}

// WithReason appends a reason, if there is one.
func WithReason(text, reason string) string {
	if text == "" || reason == "" {
		return text + reason
	}
	return text + ": " + reason
}
