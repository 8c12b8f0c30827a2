package mwapi

import (
	"cmp"
	"strings"

	"github.com/stetwiki/stet/internal/policy"
	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

const newSection = "new"

// addSection appends to whatever the page has by now, so it has no base to conflict with.
func (c *call) addSection(target target, input model.EditInput) (wiki.Outcome, error) {
	if target.page == nil {
		if _, err := c.findBase(nil, input); err != nil {
			return wiki.Outcome{}, err
		}
	}
	latest, err := c.revision(model.Value(target.page).Latest.ID)
	if err != nil {
		return wiki.Outcome{}, err
	}
	if contentModel := contentModelOf(&latest); contentModel != model.ModelWikitext {
		return wiki.Outcome{}, refuse("sectionsnotsupported", "a text of the model %q has no sections", contentModel)
	}
	section, summary := c.readSection(input)
	input.Text = nil
	input.PrependText = nil
	input.BaseRevisionID = nil
	input.Summary = &summary
	if latest.Content.Main().Size == 0 {
		done, err := c.submitFirstSection(target, input, section)
		if lostRace := model.CodeOf(err) == model.ErrorCodeAlreadyExists && !input.CreateOnly; !lostRace {
			return done, err
		}
	}
	input.AppendText = new("\n\n" + section)
	return c.submit(target, input)
}

// submitFirstSection needs no blank line before the heading, so it makes sure that nothing came to stand there.
func (c *call) submitFirstSection(target target, input model.EditInput, section string) (wiki.Outcome, error) {
	input.AppendText = &section
	if target.page == nil {
		input.CreateOnly = true
	} else {
		input.BaseRevisionID = &target.page.Latest.ID
	}
	return c.submit(target, input)
}

// readSection takes the summary for the heading unless there is sectiontitle.
func (c *call) readSection(input model.EditInput) (section, summary string) {
	heading, summary := c.Text("sectiontitle"), model.Value(input.Summary)
	if !c.Has("sectiontitle") {
		heading, summary = c.Text("summary"), ""
	}
	heading = strings.Join(strings.FieldsFunc(heading, func(r rune) bool { return r == '\n' || r == '\r' }), " ")
	if heading == "" {
		return submittedText(input), summary
	}
	return "== " + heading + " ==\n\n" + submittedText(input), cmp.Or(summary, policy.Shorten("/* "+heading+" */ new section"))
}
