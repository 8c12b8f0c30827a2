package risk_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stetwiki/stet/internal/postgres/pgtest"
	"github.com/stetwiki/stet/internal/store"
	"github.com/stetwiki/stet/internal/triage"
	"github.com/stetwiki/stet/tests/harness"
)

func TestEveryServerScoresByANewModelAtOnce(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.load(export(t, enough))
	twin := s.Twin()
	authors := 0
	scoreOf := func(word string) float64 {
		authors++
		const sentence = "The mill stands by the river. In year %d it saw %s."
		s.edit(s.admin, "Mill", fmt.Sprintf(sentence, authors, "harvest"), "")
		author := twin.Address(fmt.Sprintf("192.0.2.%d", authors))
		return s.score(s.edit(author, "Mill", fmt.Sprintf(sentence, 1000+authors, word), "").Revision)
	}
	if bad, good := scoreOf("grumble"), scoreOf("thunder"); bad > good {
		t.Errorf("the built-in weights know the word already: %v against %v", bad, good)
	}

	first := s.train()
	harness.Same(t, []bool{first.Installed, first.WasBuiltIn}, []bool{true, true})
	if bad, good := scoreOf("grumble"), scoreOf("thunder"); bad < 0.7 || good > 0.2 {
		t.Errorf("after the training the scores are %v and %v", bad, good)
	}
}

func TestAModelThatIsNoBetterIsNotInstalled(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.load(export(t, enough+300))
	s.train()
	installed := s.storedModel()

	sampled := s.trainWith(triage.Options{Sample: 1000})
	harness.Same(t, []bool{sampled.Installed, sampled.WasBuiltIn}, []bool{false, false})
	harness.Same(t, sampled.Shortage, "")
	harness.Same(t, sampled.Sampled, 1000)
	if sampled.Judged <= 1000 || sampled.HeldOutSince.Before(firstDay.Add(700*time.Hour)) {
		t.Errorf("a sample of %d edits holds out those since %v", sampled.Judged, sampled.HeldOutSince)
	}
	harness.Same(t, s.storedModel(), installed)

	harness.Same(t, s.trainWith(triage.Options{Sample: 1000, Force: true}).Installed, true)
	if s.storedModel() == installed {
		t.Error("a forced training left the model as it was")
	}
}

func TestAWorseModelIsNotInstalled(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.load(export(t, enough))
	s.train()
	installed := s.storedModel()
	// Without the older reverted edits' word, a new model cannot tell the newer ones.
	s.exec(`UPDATE revisions SET main_hash = (SELECT main_hash FROM revisions WHERE seq = 1) WHERE reverted_by_id <> 0 AND seq < 620`)
	worse := s.train()
	if worse.Installed || worse.New.AUC() >= worse.InForce.AUC() {
		t.Errorf("installed: %v, with %v against %v", worse.Installed, worse.New.AUC(), worse.InForce.AUC())
	}
	harness.Same(t, s.storedModel(), installed)
}

func TestAnEarlierModelGoesWithItsLastScore(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.load(export(t, enough))
	s.backfill(false)
	untrained := s.risks(1)
	s.train()
	s.backfill(true)
	id := s.risks(1)[0].Basis.ModelID
	isStored := func() bool {
		stored, err := s.Store.RiskModel(t.Context(), id)
		harness.Must(t, err)
		return stored.Encoded != nil
	}
	harness.Must(t, triage.Reset(t.Context(), s.Wiki))
	harness.Same(t, s.storedModel(), "")
	harness.Same(t, isStored(), true)
	s.backfill(true)
	harness.Same(t, isStored(), false)
	harness.Same(t, s.risks(1), untrained)
}

func TestARevertThatTagsNothingStillCounts(t *testing.T) {
	t.Parallel()
	s := start(t, "[review]\nmode = 'protection'")
	s.edit(s.admin, "Port", "Ships come in.", "")
	damage := s.edit(s.Address("192.0.2.1"), "Port", "Ships sink.", "")
	s.Account("Newcomer").Do("undo", vars{"revisionId": damage.Revision})
	harness.Same(t, s.admin.Revision(damage.Revision, "tags").Get("tags.#").Int(), int64(0))
	s.Clock.Advance(3 * 24 * time.Hour)
	s.edit(s.admin, "Inn", "It has beds.", "")
	harness.Contains(t, s.train().Shortage, "there are 1 and 2")
}

func TestHiddenTextsStayOutOfAModel(t *testing.T) {
	t.Parallel()
	var models []string
	for _, secret := range []string{"quixotry", "zugzwang"} {
		s := start(t)
		s.load(export(t, enough))
		// The page is older than the import, so that it is learnt from and not held out.
		s.Clock.Advance(-400 * 24 * time.Hour)
		for i := range 6 {
			s.edit(s.admin, "Inn", fmt.Sprintf("It has %d beds.", i), "")
			told := s.edit(s.Address(fmt.Sprintf("192.0.2.%d", i+1)), "Inn", fmt.Sprintf("%d %s", i, secret), "")
			s.edit(s.Address(fmt.Sprintf("192.0.2.%d", i+11)), "Inn", fmt.Sprintf("It has %d rooms.", i), "")
			s.hide(told.Revision, "CONTENT")
			told = s.edit(s.Address(fmt.Sprintf("192.0.2.%d", i+21)), "Inn", fmt.Sprintf("It has %d doors.", i), secret)
			s.hide(told.Revision, "SUMMARY")
			author := map[string]string{"quixotry": "192.0.2.31", "zugzwang": "192.0.2.11"}[secret]
			s.hide(s.edit(s.Address(author), "Inn", fmt.Sprintf("It has %d stairs.", i), "").Revision, "AUTHOR")
		}
		s.Clock.Advance(400 * 24 * time.Hour)
		harness.Same(t, s.train().Installed, true)
		models = append(models, s.storedModel())
	}
	if models[0] != models[1] {
		t.Error("two wikis that differ only in what is hidden have different models")
	}
}

func TestOnlyEditsThatHaveBeenJudgedAreLearntFrom(t *testing.T) {
	t.Parallel()
	s := start(t, "[review]\nmode = 'all'")
	judged := func() int { return s.train().Judged }
	s.edit(s.admin, "Port", "Ships come in.", "")
	waiting := s.edit(s.Address("192.0.2.1"), "Port", "Ships leave.", "")
	harness.Same(t, judged(), 0)

	s.Clock.Advance(3 * 24 * time.Hour)
	s.edit(s.admin, "Inn", "It has 0 beds.", "")
	harness.Same(t, judged(), 1)
	s.admin.Do("review", vars{"revisionId": waiting.Revision})
	harness.Same(t, judged(), 2)

	for i := 1; i <= 15; i++ {
		s.edit(s.admin, "Inn", fmt.Sprintf("It has %d beds.", i), "")
	}
	harness.Same(t, judged(), 3)
	s.deletePage(waiting.Page)
	harness.Same(t, judged(), 1)
	harness.Same(t, s.storedModel(), "")
}

func TestARejectionCountsAsARevertUnlessItIsReverted(t *testing.T) {
	t.Parallel()
	s := start(t, "[review]\nmode = 'all'")
	s.edit(s.admin, "Port", "Ships come in.", "")
	reject := func(text string) string {
		saved := s.edit(s.Address("192.0.2.1"), "Port", text, "")
		input := vars{"pageId": saved.Page, "expectedLatestId": saved.Revision}
		return s.admin.Do("rejectChanges", input, "revision { id }").Get("revision.id").Str
	}
	reject("Ships sink.")
	s.admin.Do("undo", vars{"revisionId": reject("Ships leave.")})
	s.Clock.Advance(3 * 24 * time.Hour)
	s.edit(s.admin, "Inn", "It has beds.", "")
	// Of six edits the undo is held out, and "Ships leave." is disputed. "Ships sink." and the second rejection are reverted.
	harness.Contains(t, s.train().Shortage, "there are 2 and 2")
}

func TestAnUnreadableModelBlocksNoEdit(t *testing.T) {
	t.Parallel()
	var log harness.Log
	s := harness.StartWith(t, harness.Options{Log: log.Logger()})
	admin := s.Account("Admin", "sysop")
	harness.Must(t, s.Store.Transact(t.Context(), func(tx *store.Tx) error {
		tx.PutRiskModel([]byte(`{"format": 99}`))
		return nil
	}))
	saved := admin.Edit("Port", "Ships come in.")
	harness.Same(t, admin.Revision(saved.Revision, "risk { score }").Get("risk.score").Float() > 0, true)
	harness.Contains(t, log.String(), "run stet risk train", "format 99")
}

func TestTheCommandsSayWhatTheyDid(t *testing.T) {
	t.Parallel()
	stet := harness.NewInstall(t, "STET_DATABASE_URL="+pgtest.NewDatabase(t))
	harness.Contains(t, stet.Must("risk", "train"), "too little history", "Nothing has changed")
	refused := stet.Run("", "risk", "train", "--sample", "0")
	harness.Same(t, refused.Code, 1)
	harness.Contains(t, refused.Stderr, "the sample must be at least 1 edit, not 0")

	stet.Must("import", export(t, enough))
	trained := stet.Run("", "risk", "train")
	harness.Contains(t, trained.Stderr, "Reading edits: ", "Training: ")
	harness.Contains(t, trained.Stdout, "ROC-AUC", "for the built-in weights", "Good edits cleared", "Installed the new model")
	harness.Contains(t, stet.Must("risk", "train"), "no better, so nothing has changed")
	harness.Contains(t, stet.Must("risk", "reset"), "The built-in weights score edits")

	var counts []int
	for _, flags := range [][]string{nil, nil, {"--all"}} {
		var scored int
		_, err := fmt.Sscanf(stet.Must(slices.Concat([]string{"risk", "backfill"}, flags)...), "Scored %d edit", &scored)
		harness.Must(t, err)
		counts = append(counts, scored)
	}
	if counts[0] <= enough || counts[1] != 0 || counts[2] != counts[0] {
		t.Errorf("three backfills scored %v edits", counts)
	}
	stet.Must("check")
}
