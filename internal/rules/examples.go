package rules

// Example is a rule that ships with Stet.
type Example struct {
	Name, Condition, Tag, Description string
	// Active says that the tag should hold an edit back from readers, not only list it.
	Active bool
}

const newcomer = `(author.anonymous || author.editCount < 10 || author.ageDays < 4)`

// Examples are rules to start from. None matches a revert.
var Examples = []Example{
	{
		Name:        "Blanking",
		Condition:   `!edit.isRevert && edit.oldSize > 0 && edit.newSize == 0`,
		Tag:         "blanking",
		Description: "All of a page's text was removed.",
		Active:      true,
	},
	{
		Name:        "Large removal by a newcomer",
		Condition:   `!edit.isRevert && edit.sizeDelta <= -2000 && ` + newcomer,
		Tag:         "large-removal",
		Description: "A new or anonymous author removed 2,000 bytes or more.",
		Active:      true,
	},
	{
		Name:        "Redirect to a missing page",
		Condition:   `!edit.isRevert && edit.isBrokenRedirect`,
		Tag:         "broken-redirect",
		Description: "The page redirects to one that does not exist.",
	},
	{
		Name:        "Links added by a newcomer",
		Condition:   `!edit.isRevert && ` + newcomer + ` && len(edit.addedLinks) > 0`,
		Tag:         "added-links",
		Description: "A new or anonymous author added an external link that the page did not have.",
	},
}
