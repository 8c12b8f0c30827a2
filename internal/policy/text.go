package policy

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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
	return strings.TrimRight(model.NFC(text), " \t\n")
}

// Summary gives a summary or reason its stored form: one line. The argument's name is for the refusal.
func Summary(argument string, text *string) (string, error) {
	if err := model.CheckString(model.Value(text)); err != nil {
		return "", model.BadInput("%s: %v", argument, err)
	}
	line := asLine(model.Value(text))
	if length := utf8.RuneCountInString(line); length > MaxSummary {
		return "", model.BadInput("%s has %d characters; shorten it to %d", argument, length, MaxSummary)
	}
	return line, nil
}

func asLine(text string) string { return strings.TrimSpace(oneLine.Replace(model.NFC(text))) }

// Shorten cuts a text that Summary would refuse for its length, and ends it with three dots.
func Shorten(text string) string {
	const dots = "..."
	line := []rune(asLine(text))
	if len(line) <= MaxSummary {
		return text
	}
	return strings.TrimSpace(string(line[:MaxSummary-len(dots)])) + dots
}

// CheckName refuses what cannot name a tag, a rule or a token.
func CheckName(argument, name string) error {
	const maxBytes = 255
	odd := func(r rune) bool { return unicode.IsControl(r) || r == '|' }
	if name == "" || len(name) > maxBytes || name != strings.TrimSpace(name) || strings.ContainsFunc(name, odd) {
		return model.BadInput("%s must have 1 to %d bytes, with no space at either end, no control character and no |",
			argument, maxBytes)
	}
	return model.CheckString(name)
}

// CheckAddRemove refuses a change of tags or groups that names none, or one on both sides.
func CheckAddRemove(noun string, add, remove []string) error {
	inBoth := slices.ContainsFunc(add, func(name string) bool { return slices.Contains(remove, name) })
	if len(add)+len(remove) == 0 || inBoth {
		return model.BadInput("name at least one %s in add or remove, and none in both", noun)
	}
	return nil
}

// CheckTextSize refuses a text that is too long.
func (p *Policy) CheckTextSize(role string, size int) error {
	if limit := p.settings.Limits.TextBytes; size > limit {
		return model.BadInput("the text of slot %q has %d bytes; shorten it to %d (limits.text_bytes)", role, size, limit).
			Because(model.CauseTextTooLong)
	}
	return nil
}

// CheckText refuses a text that a slot of this model cannot hold.
func (p *Policy) CheckText(role, contentModel, text string) error {
	if err := p.CheckTextSize(role, len(text)); err != nil {
		return err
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
		return "", model.BadInput("%.40q is not a slot role; use up to 64 lower-case letters, digits, dots, dashes and underscores", role)
	case asked == nil && old.Role == "":
		return model.ModelWikitext, nil
	case asked == nil:
		return old.Model, nil
	case *asked != old.Model && !slices.Contains(editModels, *asked):
		return "", model.BadInput("model must be one of %q, not %.40q", editModels, *asked)
	}
	return *asked, nil
}

// SubmittedSlots lists the slots that an edit changes, with its text as the main one.
func SubmittedSlots(input model.EditInput) ([]*model.SlotInput, error) {
	slots := input.Slots
	if input.Text != nil {
		slots = append([]*model.SlotInput{{Role: model.MainSlot, Model: input.Model, Text: input.Text}}, slots...)
	} else if input.Model != nil {
		return nil, model.BadInput("model needs text as well")
	}
	if len(slots) == 0 {
		return nil, model.BadInput("give text, slots or both")
	}
	// An edit may remove every slot and add as many others.
	if len(slots) > 2*MaxSlots {
		return nil, tooManySlots()
	}
	given := map[string]bool{}
	for _, slot := range slots {
		if given[slot.Role] {
			return nil, model.BadInput("the slot %.40q is given twice", slot.Role)
		}
		given[slot.Role] = true
	}
	return slots, nil
}

// CheckSlots refuses a content with too many slots, or without the main one.
func CheckSlots(content model.Content) error {
	if len(content) > MaxSlots {
		return tooManySlots()
	}
	if content.Main().Role == "" {
		return model.BadInput("every revision has a main slot; give text")
	}
	return nil
}

func tooManySlots() error { return model.BadInput("a revision holds at most %d slots", MaxSlots) }
