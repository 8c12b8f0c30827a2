package mwapi

import (
	"maps"
	"slices"
	"strings"
)

// progress is how far a query has come. The parameter continue carries it from one request to the next: before "||"
// the names of the generator's parameters, or "-" once there are no more pages, and after it the finished modules.
type progress struct {
	pagesDone bool
	// batchKeys name the parameters by which the generator gave this batch of pages.
	batchKeys []string
	finished  []string

	// modules are those of this request, and next has the parameters that go on with each, by its name.
	modules []*module
	next    map[string]object
	// nextBatch has the parameters that go on with the generator.
	generator *module
	nextBatch object
}

const (
	progressSeparator = "||"
	noMorePages       = "-"
)

func readProgress(value string) (*progress, error) {
	batch, finished, wellFormed := strings.Cut(value, progressSeparator)
	if !wellFormed && value != "" {
		return nil, badContinue()
	}
	isPipe := func(r rune) bool { return r == '|' }
	return &progress{
		pagesDone: batch == noMorePages, batchKeys: strings.FieldsFunc(batch, isPipe), finished: strings.FieldsFunc(finished, isPipe),
		next: map[string]object{},
	}, nil
}

func (p *progress) isFinished(m *module) bool {
	return slices.Contains(p.finished, m.name()) || m.group == groupProp && p.pagesDone
}

// note records a module of the request, which is finished if nothing goes on with it.
func (p *progress) note(m *module, next object) {
	p.modules = append(p.modules, m)
	if len(next) > 0 {
		p.next[m.name()] = next
	}
}

func (p *progress) noteGenerator(m *module, next object) {
	p.generator = m
	p.nextBatch = next
}

// batchComplete reports whether the props have said all about this batch of pages.
func (p *progress) batchComplete() bool {
	return !slices.ContainsFunc(p.modules, func(m *module) bool { return m.group == groupProp && p.next[m.name()] != nil })
}

// describe writes batchcomplete and continue. The generator moves on only after a complete batch.
func (p *progress) describe(sent map[string]string) object {
	complete := p.batchComplete()
	described := object{}
	described.Flag("batchcomplete", complete)
	if len(p.next) == 0 && len(p.nextBatch) == 0 {
		return described
	}
	next := p.nextBatch
	if !complete {
		next = p.sameBatch(sent)
	}
	batch := strings.Join(slices.Sorted(maps.Keys(next)), "|")
	if complete && batch == "" {
		batch = noMorePages
	}
	goOn := described.Child("continue").Add(next)
	var finished []string
	for _, m := range p.modules {
		goOn.Add(p.next[m.name()])
		startsAgain := complete && m.group == groupProp
		if p.next[m.name()] == nil && !startsAgain {
			finished = append(finished, m.name())
		}
	}
	goOn["continue"] = batch + progressSeparator + strings.Join(finished, "|")
	return described
}

// sameBatch has the parameters that make the generator give this batch again.
func (p *progress) sameBatch(sent map[string]string) object {
	same := object{}
	for _, key := range p.batchKeys {
		if value, given := sent[key]; given {
			same[key] = value
		}
	}
	return same
}

// describeRaw writes query-continue, from which the client picks by itself.
func (p *progress) describeRaw() object {
	described := object{}
	for name, next := range p.next {
		described.Child("query-continue").Child(name).Add(next)
	}
	if len(p.nextBatch) > 0 {
		described.Child("query-continue").Child(p.generator.name()).Add(p.nextBatch)
	}
	return described
}

func badContinue() error {
	return refuse("badcontinue", "send back the values under continue unchanged")
}
