package policy

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/stetwiki/stet/internal/diff"
	"github.com/stetwiki/stet/model"
)

const (
	// MaxSummary is the most characters in a summary or a reason.
	MaxSummary = 500
	// MaxSlots is the most slots in a revision.
	MaxSlots = 16
)

var (
	lineEnds   = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	oneLine    = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ")
	slotRole   = regexp.MustCompile(`^[a-z][a-z0-9._-]{0,63}$`)
	editModels = []string{model.ModelWikitext, model.ModelMarkdown, model.ModelText, model.ModelJSON}
)

// NormalizeText gives submitted and merged text its stored form.
func NormalizeText(text string) string {
	if strings.IndexByte(text, '\r') >= 0 {
		text = lineEnds.Replace(text)
	}
	return strings.TrimRight(norm.NFC.String(text), " \t\n")
}

// Summary gives a summary or reason its stored form: one line. The argument's name is for the refusal.
func Summary(argument string, text *string) (string, error) {
	if err := model.CheckString(model.Value(text)); err != nil {
		return "", model.BadInput("%s: %v", argument, err)
	}
	line := strings.TrimSpace(oneLine.Replace(norm.NFC.String(model.Value(text))))
	if length := utf8.RuneCountInString(line); length > MaxSummary {
		return "", model.BadInput("%s has %d characters; shorten it to %d", argument, length, MaxSummary)
	}
	return line, nil
}

// CheckText refuses a text that a slot of this model cannot hold.
func (p *Policy) CheckText(role, contentModel, text string) error {
	if limit := p.settings.Limits.TextBytes; len(text) > limit {
		return model.BadInput("the text of slot %q has %d bytes; shorten it to %d (limits.text_bytes)", role, len(text), limit)
	}
	if err := model.CheckString(text); err != nil {
		return model.BadInput("the text of slot %q: %v", role, err)
	}
	if contentModel == model.ModelJSON {
		if err := json.Unmarshal([]byte(text), new(json.RawMessage)); err != nil {
			return model.BadInput("slot %q has the model json, but its text is not valid JSON: %v", role, err)
		}
	}
	return nil
}

// SlotModel returns the model that an edit gives a slot. Old is the zero Slot for a new one.
func SlotModel(role string, asked *string, old model.Slot) (string, error) {
	switch {
	case old.Role == "" && !slotRole.MatchString(role):
		return "", model.BadInput("%.40q is not a slot role; use up to 64 lower-case letters, digits, dots and dashes", role)
	case asked == nil && old.Role == "":
		return model.ModelWikitext, nil
	case asked == nil:
		return old.Model, nil
	case *asked != old.Model && !slices.Contains(editModels, *asked):
		return "", model.BadInput("model must be one of %q, not %.40q", editModels, *asked)
	}
	return *asked, nil
}

// Texts holds texts by their hash.
type Texts map[model.Hash]string

// Slot adds a text and returns a slot that holds it.
func (t Texts) Slot(role, contentModel, text string) model.Slot {
	slot := model.Slot{Role: role, Model: contentModel, Size: len(text), Hash: model.HashOf(text)}
	t[slot.Hash] = text
	return slot
}

// Merge applies the change from ancestor to wanted to current, slot by slot. Texts must hold every text of the
// three, and gains the merged ones.
func Merge(ancestor, wanted, current model.Content, mode model.MergeMode, texts Texts) (model.Content, []model.Conflict) {
	merged := current
	var conflicts []model.Conflict
	var roles []string
	for _, slot := range slices.Concat(ancestor, wanted) {
		if !slices.Contains(roles, slot.Role) {
			roles = append(roles, slot.Role)
		}
	}
	for _, role := range roles {
		slot, places := mergeSlot(ancestor.Slot(role), wanted.Slot(role), current.Slot(role), mode, texts)
		for _, place := range places {
			conflicts = append(conflicts, model.Conflict{Slot: role, Line: place.Line, Current: place.Current, Wanted: place.Wanted})
		}
		if slot.Role == "" {
			merged = merged.Without(role)
		} else {
			merged = merged.With(slot)
		}
	}
	if conflicts != nil {
		return nil, conflicts
	}
	return merged, nil
}

func mergeSlot(ancestor, wanted, current model.Slot, mode model.MergeMode, texts Texts) (model.Slot, []diff.Conflict) {
	if slot, ok := pick(ancestor, wanted, current); ok {
		return slot, nil
	}
	from, to, now := texts[ancestor.Hash], texts[wanted.Hash], texts[current.Hash]
	whole := []diff.Conflict{{Line: 1, Current: now, Wanted: to}}
	contentModel, ok := pick(ancestor.Model, wanted.Model, current.Model)
	if !ok || ancestor.Role == "" || wanted.Role == "" || current.Role == "" {
		return current, whole
	}

	var text string
	var conflicts []diff.Conflict
	switch {
	case mode != model.MergeModeWords:
		text, conflicts = diff.Merge(from, to, now, diff.Lines)
	case contentModel == model.ModelJSON:
		text, conflicts = diff.MergeJSON(from, to, now)
	default:
		text, conflicts = diff.Merge(from, to, now, diff.Words)
	}
	if len(conflicts) > 0 {
		return current, conflicts
	}
	if contentModel == model.ModelJSON && !json.Valid([]byte(text)) {
		return current, whole
	}
	// An imported text need not be in normal form, and tidying it is no change worth a revision.
	if text = NormalizeText(text); contentModel == current.Model && text == NormalizeText(now) {
		return current, nil
	}
	return texts.Slot(current.Role, contentModel, text), nil
}

// pick merges three values that cannot be split.
func pick[T comparable](ancestor, wanted, current T) (T, bool) {
	if ancestor == current {
		return wanted, true
	}
	return current, ancestor == wanted || wanted == current
}
