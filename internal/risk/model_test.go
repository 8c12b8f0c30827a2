package risk

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/stetwiki/stet/model"
)

// byRegular is an edit that gives no cause for doubt, except by its text.
func byRegular(e *Edit) *Edit {
	e.Anonymous = false
	e.Summary = "more"
	e.Record = slices.Repeat([]PastEdit{{At: noon.AddDate(0, 0, -3)}}, RecordLength)
	return e
}

func TestTheBuiltInWeightsSayWhatIsWrongInAnyLanguage(t *testing.T) {
	harmless := func(change func(*Edit)) *Edit {
		e := byRegular(adding("[[ka]] [[lo]]"))
		change(e)
		return e
	}
	usual := BuiltIn().Score(harmless(func(*Edit) {}))
	if usual.Score() > 0.05 || usual.Reasons[0] != 0 {
		t.Fatalf("a harmless edit has the risk %+v", usual)
	}
	for _, c := range []struct {
		edit *Edit
		want model.RiskReason
	}{
		{harmless(func(e *Edit) { e.Anonymous = true }), model.RiskAnonymous},
		{harmless(func(e *Edit) { e.Record = nil }), model.RiskNewAuthor},
		{harmless(func(e *Edit) { e.Record[0].Reverted = true }), model.RiskRevertedAuthor},
		{harmless(func(e *Edit) { e.Summary = "/* Early life */" }), model.RiskNoSummary},
		{harmless(func(e *Edit) { e.Revert, e.Reinstates = true, true }), model.RiskReinstates},
		{byRegular(editOf(article, "")), model.RiskRemovesText},
		{byRegular(adding("ВСЁ ЭТО НЕПРАВДА")), model.RiskCapitals},
		{byRegular(adding("哈哈 ははははははは")), model.RiskRepetition},
		{byRegular(adding("ka lo!")), model.RiskExclamations},
		{byRegular(adding("哈！")), model.RiskExclamations},
	} {
		got := BuiltIn().Score(c.edit)
		if got.Millionths <= usual.Millionths || got.Reasons[0] != c.want {
			t.Errorf("want a raised risk, because %q; got %+v", c.want.Words(), got)
		}
	}
}

func TestMarkupIsNeitherAnExclamationNorARepetition(t *testing.T) {
	for _, text := range []string{"<!-- ka -->", "ka. ~~~~", "----"} {
		reasons := BuiltIn().Score(byRegular(adding(text))).Reasons
		if slices.Contains(reasons[:], model.RiskExclamations) || slices.Contains(reasons[:], model.RiskRepetition) {
			t.Errorf("%q has the reasons %v", text, reasons)
		}
	}
}

func TestEveryReasonHasWordsAndEveryFeatureItsOwnName(t *testing.T) {
	for _, e := range explanations {
		if e.reason.Words() == "" {
			t.Errorf("reason %d has no words", e.reason)
		}
	}
	if _, unnamed := featuresByName[""]; unnamed || len(featuresByName) != int(featureCount) {
		t.Errorf("%d features have the names %v", featureCount, featuresByName)
	}
}

func TestAnUnknownPartCountsNeitherForAnEditNorAgainstIt(t *testing.T) {
	for _, c := range []struct {
		unknown Unknown
		never   model.RiskReason
	}{
		{Unknown{Author: true}, model.RiskNewAuthor},
		{Unknown{Summary: true}, model.RiskNoSummary},
	} {
		e := editOf(article, article+".")
		e.Anonymous = false
		known := BuiltIn().Score(e)
		e.Unknown = c.unknown
		unknown := BuiltIn().Score(e)
		if !slices.Contains(known.Reasons[:], c.never) || slices.Contains(unknown.Reasons[:], c.never) || unknown.Score() >= known.Score() {
			t.Errorf("%+v: the risk went from %+v to %+v", c.unknown, known, unknown)
		}
	}

	trained := train(t, history(1, 1000))
	unseen := editOf("", article+" grumble.")
	unseen.OldSize = len(article)
	unseen.Unknown.OldText = true
	low, middle, high := trained.Score(adding("harvest")), trained.Score(unseen), trained.Score(adding("grumble"))
	if middle.Score() <= low.Score()/2 || middle.Score() >= high.Score() || slices.Contains(middle.Reasons[:], model.RiskWords) {
		t.Errorf("without its parent's text an edit has the risk %+v, beside %+v and %+v", middle, low, high)
	}
}

func TestAnyEditGetsAScoreWithinBounds(t *testing.T) {
	trained := train(t, history(1, 1000))
	texts := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("aA1 \n[]/*!語"))), rapid.Just("\xff\x80"))
	rapid.Check(t, func(t *rapid.T) {
		e := editOf(texts.Draw(t, "old"), texts.Draw(t, "new"))
		e.Summary = texts.Draw(t, "summary")
		e.Unknown = rapid.Make[Unknown]().Draw(t, "unknown")
		if got := trained.Score(e).Millionths; got <= 1 || got >= 999_999 {
			t.Fatalf("the score is %d millionths", got)
		}
	})
	for base, want := range map[float64]int{-100: 1, 100: 999_999} {
		if got := (&Model{base: base}).Score(adding("ka")).Millionths; got != want {
			t.Errorf("log-odds of %v give %d millionths, want %d", base, got, want)
		}
	}
}

func TestAStoredModelScoresAsBefore(t *testing.T) {
	trained := train(t, history(1, 1000))
	read, err := Decode(1, []byte(encode(t, trained)))
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range history(2, 100) {
		if got, want := read.score(&e.description), trained.score(&e.description); got != want {
			t.Fatalf("the risk is %+v, and was %+v", got, want)
		}
	}
}

func TestADamagedModelIsRefused(t *testing.T) {
	for stored, want := range map[string]string{
		`{"format": 1, "trees": [`: "unexpected end",
		`{"format": 1}`:            "every edit one score",
		`{"format": 1, "trees": [[{"feature": "isNew", "low": 1, "high": 1}, {}]]}`: "reached in two ways",
		`{"format": 2}`:                "it has format 2",
		`{"format": 1, "trees": [[]]}`: "tree 0: it is empty",
		`{"format": 1, "trees": [[{"feature": "mood", "low": 1, "high": 2}, {}, {}]]}`: `no feature "mood"`,
		`{"format": 1, "trees": [[{"feature": "isNew", "low": 1, "high": 0}, {}]]}`:    "children of node 0",
		`{"format": 1, "trees": [[{"feature": "isNew", "low": 1, "high": 2}, {}]]}`:    "children of node 0",
	} {
		if _, err := Decode(1, []byte(stored)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %q, got %v", stored, want, err)
		}
	}
}

func BenchmarkScore(b *testing.B) {
	const largest = 2 << 20
	trained := train(b, history(1, 2000))
	random := rand.New(rand.NewPCG(3, 4))
	small, large := prose(random, 5000), prose(random, largest)
	numbered := func(format string) string {
		var lines strings.Builder
		for i := 0; lines.Len() < largest; i++ {
			fmt.Fprintf(&lines, format, i)
		}
		return lines.String()
	}
	for _, c := range []struct{ name, old, text string }{
		{"5KB/a sentence", small, small[:2500] + " Some words that the page has not had. " + small[2500:]},
		{"5KB/both ends", small, "First " + small + " last"},
		{"5KB/rewritten", small, prose(random, 5000)},
		{"2MiB/a sentence", large, large[:largest/2] + " Some new words. " + large[largest/2:]},
		{"2MiB/both ends", large, "First " + large + " last"},
		{"2MiB/rewritten", large, prose(random, largest)},
		{"2MiB/short lines", numbered("a%d\n"), numbered("b%d\n")},
		{"2MiB/one word", strings.Repeat("д", largest/2), strings.Repeat("ж", largest/2)},
		{"2MiB/no spaces", strings.Repeat("東京", largest/6), strings.Repeat("大阪", largest/6)},
	} {
		b.Run(c.name, func(b *testing.B) {
			e := byRegular(editOf(c.old, c.text))
			e.Earlier = slices.Repeat([]EarlierRevision{{At: noon.Add(-time.Hour)}}, 15)
			b.ReportAllocs()
			for b.Loop() {
				trained.Score(e)
			}
		})
	}
}
