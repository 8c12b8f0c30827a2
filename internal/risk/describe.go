package risk

import (
	"strings"
	"time"
	"unicode/utf8"
)

// description is all that a model needs of an edit. It holds no text.
type description struct {
	// features lacks those that a lexicon gives.
	features features
	terms    terms
}

func describe(e *Edit) description {
	var d description
	d.features.describeAuthor(e)
	d.features.describePage(e)
	d.features.describeKind(e)
	added := d.describeChange(e)
	d.describeSummary(e, added)
	d.features.forgetUnknown(e.Unknown)
	return d
}

func (f *features) forgetUnknown(unknown Unknown) {
	if unknown.Author {
		f.forgetGroup(anonymous, sinceParent)
	}
	if unknown.ParentAuthor {
		f.forget(followsOwn)
	}
	if unknown.Summary {
		f.forgetGroup(summaryLength, addedWords)
		f.forgetGroup(worstSummaryWord, featureCount)
	}
	if unknown.OldText {
		f.forget(summaryInText)
		f.forgetGroup(addedWords, worstSummaryWord)
	}
}

// never stands for the time since something that has not happened.
const never = -1

func (e *Edit) secondsSince(then time.Time) float32 {
	return float32(max(0, e.At.Sub(then)/time.Second))
}

func (f *features) describeAuthor(e *Edit) {
	f.flag(anonymous, e.Anonymous)
	f.flag(followsOwn, e.FollowsOwn)
	f.count(pastEdits, len(e.Record))
	if len(e.Record) == 0 {
		f[sinceOwnLast] = never
		f[sinceOwnFirst] = never
		return
	}
	f.flag(lastReverted, e.Record[0].Reverted)
	f[sinceOwnLast] = e.secondsSince(e.Record[0].At)
	f[sinceOwnFirst] = e.secondsSince(e.Record[len(e.Record)-1].At)
	for _, past := range e.Record {
		age := e.At.Sub(past.At)
		if past.Reverted {
			f[pastReverted]++
		}
		if past.Reverted && past.SamePage && age < 24*time.Hour {
			f[revertedOnPage]++
		}
		if !past.Reverted && age > time.Hour {
			f[lastingEdits]++
		}
	}
	f[pastRevertedShare] = f[pastReverted] / f[pastEdits]
}

func (f *features) describePage(e *Edit) {
	f.count(namespace, e.Namespace)
	f.count(hourOfDay, e.At.UTC().Hour())
	f.count(dayOfWeek, (int(e.At.UTC().Weekday())+6)%7)
	if len(e.Earlier) == 0 {
		f[isNew] = 1
		f[sinceParent] = never
		f[pagePace] = never
		return
	}
	parent := e.Earlier[0]
	f[sinceParent] = e.secondsSince(parent.At)
	f.flag(parentIsRevert, parent.Revert)
	f.count(parentSizeDelta, parent.SizeDelta)
	f[pagePace] = e.secondsSince(e.Earlier[len(e.Earlier)-1].At) / float32(len(e.Earlier))
	for _, earlier := range e.Earlier {
		if earlier.Revert {
			f[pageReverts]++
		}
	}
}

func (f *features) describeKind(e *Edit) {
	f.flag(isRevert, e.Revert)
	f.flag(reinstates, e.Reinstates)
	f.flag(isMinor, e.Minor)
	f.count(sizeDelta, e.Size-e.OldSize)
	f.share(sizeRatio, e.Size+1, e.OldSize+1)
}

// contextBytes is how much of the old text is searched for the added words, on each side of the change.
const contextBytes = 32 << 10

// describeChange returns what the edit added.
func (d *description) describeChange(e *Edit) *wording {
	if e.Unknown.OldText {
		return wordingOf("")
	}
	c := changeBetween(e.OldText, e.Text)
	added, removed := c.unshared()

	f := &d.features
	f.describeAdded(added)
	f.count(removedWords, removed.words)
	f.count(removedNumbers, removed.numbers)
	f.count(removedMarkup, removed.markup)
	f.count(addedWebLinks, added.webLinks-removed.webLinks)
	absent := added.absentFrom(e.OldText[max(0, c.before-contextBytes):min(len(e.OldText), c.before+contextBytes)])
	f.count(newWords, len(absent))
	f.share(newWordShare, len(absent), len(added.distinct))
	f.describePlace(e.Text, c)
	// A revert adds the words of others.
	if !e.Revert {
		d.terms.addWords(addedTerms, added.distinct)
		d.terms.addSpellings(absent)
	}
	return added
}

func (f *features) describeAdded(added *wording) {
	f.count(addedWords, added.words)
	f.count(addedNumbers, added.numbers)
	f.count(addedMarkup, added.markup)
	f.share(markupShare, added.markup, added.tokens)
	f.count(addedLinks, added.links)
	f.share(capitalShare, added.capitals, added.letters)
	f.share(shoutedWords, added.shouted, added.words+1)
	f.share(lowercaseShare, added.lowercase, added.words)
	f.count(exclamations, added.exclamations)
	f.count(longestRunAdded, added.longestRun)
	f.count(longestWordAdded, added.longestWord)
	if len(added.distinct) < mostWords {
		f.share(repetition, added.words, len(added.distinct))
	}
}

// describePlace says where in the text the change is, and how it fits in there.
func (f *features) describePlace(text string, c change) {
	const farIn = 300
	f.count(bytesBefore, min(c.before, farIn))
	f.count(bytesAfter, min(c.after, farIn))
	end := len(text) - c.after
	if end == c.before {
		return
	}
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRight(text[c.before:end], " \n"))
	endsLine := c.after == 0 || text[end] == '\n' || text[end-1] == '\n'
	f.flag(unfinished, endsLine && kindOf(last) != sign)
	previous, _ := utf8.DecodeLastRuneInString(text[:c.before])
	first, _ := utf8.DecodeRuneInString(text[c.before:])
	f.flag(glued, c.before > 0 && strings.ContainsRune(".]}=>", previous) && kindOf(first) != sign && kindOf(first) != space)
}

func (d *description) describeSummary(e *Edit, added *wording) {
	own, hasSection := withoutSection(e.Summary)
	summary := wordingOf(own)
	f := &d.features
	f.count(summaryLength, utf8.RuneCountInString(own))
	f.flag(summaryHasSection, hasSection)
	f.share(summaryCapitals, summary.shouted, summary.words)
	f.count(summaryLinks, summary.links)
	f.share(summaryInText, len(added.distinct)-len(added.absentFrom(own)), len(added.distinct))
	d.terms.addWords(summaryTerms, summary.distinct)
}

// withoutSection takes off the "/* heading */" that editing a section puts before a summary.
func withoutSection(summary string) (own string, hasSection bool) {
	if strings.HasPrefix(summary, "/*") {
		if _, own, hasSection = strings.Cut(summary, "*/"); hasSection {
			return strings.TrimSpace(own), true
		}
	}
	return summary, false
}
