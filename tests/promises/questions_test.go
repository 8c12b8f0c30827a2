package promises

import (
	"fmt"
	"strings"

	"github.com/stetwiki/stet/internal/exporter"
)

// question is something that a viewer asks. It can be put to twins, since they have the same ids.
type question struct {
	name string
	ask  func(*wiki) string
}

// The selections leave out sizes and edit counts, which promise 3 lets differ.
const (
	historyQuery = `query($titles: [String!]!) { pagesByTitle(titles: $titles) {
		id redirectTarget categories reviewable stable { id } published { id } pending { since count }
		deferral { kind tags since provisional } viewerCan { edit rollback reviewLevel }
		history(first: 6) { nodes { id author { name } summary sha1 tags hidden patrolled flag { level reviewer { name } } } } } }`

	wholePagesQuery = `query($titles: [String!]!) { pagesByTitle(titles: $titles) {
		title redirectTarget categories synced latest { id } stable { id } published { id }
		stabilization { defaultVersion autoreviewRestriction expiresAt } protection { edit move expiresAt }
		publishedIncludes { title revision { id text } } includes(version: LATEST) { title revision { id text } }
		pending { risk { score } diff { hunks { spans { kind text move revision { id } } } } }
		history(first: 40) { nodes {
			id author { name kind } summary sha1 slots { role text } redirectTarget categories diff { unified } minor bot patrolled isNull
			status next { id } risk { score reasons } hidden tags revertedBy { id } revert { method exact original { id } reverted { id } }
			flag { level automatic reviewedAt reviewer { name } } } } } }`

	listsQuery = `query($author: String!, $category: String, $titles: [String!]!) {
		inCategory: pages(filter: {category: $category}) { totalCount nodes { id } }
		redirects: pages(filter: {redirect: true}) { nodes { id } }
		recentChanges(first: 10) { nodes { id summary author { name } } }
		anonymous: recentChanges(filter: {anonymous: true}) { nodes { id } }
		unpatrolled: recentChanges(filter: {patrolled: false}) { nodes { id } }
		user(name: $author) { contributions { nodes { id } } }
		oldest: recentChanges(last: 3) { edges { cursor node { nodeId author { nodeId } } } pageInfo { hasPreviousPage } }
		users(last: 20) { nodes { nodeId name groups } } blocks { nodes { target reason } }
		pagesByTitle(titles: $titles) { history(filter: {author: $author}) { nodes { id } } } }`

	queueQuery = `query($category: String, $author: String) {
		byAuthor: pendingPages(filter: {author: $author}) { totalCount nodes { id } }
		pendingPages { totalCount nodes { id } } inCategory: pendingPages(filter: {category: $category}) { nodes { id } }
		problemPages { nodes { id } } reviewStats(days: 1) { pages pendingPages topReviewers { user { name } reviews } } }`

	logQuery = `query($author: String, $administrator: String) {
		log(first: 40) { nodes { id type action actor { name } target page { id } revision { id } reason details } }
		byAuthor: log(filter: {actor: $author}, first: 5) { nodes { id } }
		byAdministrator: log(filter: {actor: $administrator}, first: 5) { nodes { id } } }`

	previewSelection = `{ revisions { id } text summary diff { unified } conflicts { current wanted } }`
)

// questions are all that is dear to ask. They are about the pages, and above all about the one that changed last.
func (w *wiki) questions(viewer string) []question {
	graphQL := func(name, query string, variables vars) question {
		return question{name, func(w *wiki) string { return w.ask(w.client(viewer), query, variables).Body.Raw }}
	}
	actionAPI := func(name, parameters string) question {
		return question{name, func(w *wiki) string {
			return w.client(viewer).Bot().Call("action=query&" + w.toServer.Replace(parameters)).Raw
		}}
	}
	questions := []question{
		graphQL("the pages", wholePagesQuery, vars{"titles": titles}),
		graphQL("the lists", listsQuery, vars{"titles": titles, "author": plain, "category": secretCategory}),
		graphQL("the queue", queueQuery, vars{"category": secretCategory, "author": plain}),
		graphQL("the log", logQuery, vars{"author": plain, "administrator": deputy}),
		actionAPI("api.php's recent changes", "list=recentchanges&rclimit=20&rcprop=title|ids|user|userid|comment|flags|redirect|tags|sha1"),
		actionAPI("api.php's contributions", "list=usercontribs&ucuser="+plain+"&ucprop=ids|title|comment|flags|tags"),
		actionAPI("api.php's log", "list=logevents&lelimit=20&leprop=title|type|user|comment"),
		actionAPI("api.php's pages", "generator=allpages&prop=categories|templates&list=categorymembers|blocks&bkprop=user|by|reason&"+
			"cmtitle=Category:"+secretCategory),
		actionAPI("api.php's category", "prop=categoryinfo&titles=Category:"+secretCategory),
	}
	if viewer == steward {
		condition := fmt.Sprintf("(edit.oldText + edit.newText + edit.summary) contains '%s-a' || author.name == '%s'", secretWord, plain)
		questions = append(questions, graphQL("a rule's trial", `query($if: String!) { testRule(condition: $if, lastEdits: 30) { id } }`,
			vars{"if": condition}))
	}
	p := w.lastTouched()
	if p == nil {
		return questions
	}
	const revisions = "prop=revisions|flagged|info&rvslots=*&rvlimit=20&rvprop=ids|flags|comment|user|userid|sha1|tags|content|flagged&titles="
	questions = append(questions,
		actionAPI("api.php's history", revisions+p.Title),
		actionAPI("api.php's history by author", "prop=revisions&rvlimit=20&rvprop=ids&rvexcludeuser="+plain+"&titles="+p.Title),
		graphQL("a rollback's preview", `query($id: ID!) { rollbackPreview(pageId: $id) `+previewSelection+` }`, vars{"id": p.ID}),
		graphQL("a rejection's preview", `query($input: RejectChangesInput!) { rejectPreview(input: $input) `+previewSelection+` }`,
			vars{"input": vars{"pageId": p.ID, "expectedLatestId": p.latest().ID}}),
	)
	for _, r := range p.history()[max(0, len(p.history())-4):] {
		questions = append(questions,
			graphQL("an undo's preview", `query($input: UndoInput!) { undoPreview(input: $input) `+previewSelection+` }`,
				vars{"input": vars{"revisionId": r.ID}}),
			graphQL("a diff", `query($from: ID!, $to: ID!) { diff(from: $from, to: $to) { unified } }`,
				vars{"from": r.ID, "to": p.history()[0].ID}),
		)
	}
	return questions
}

// lastTouched is the page of the last step that was about one, and nil if there is none.
func (w *wiki) lastTouched() *page {
	for i := len(w.episode.steps) - 1; i >= 0; i-- {
		if p := w.pageAt(w.episode.steps[i].title); p != nil {
			return p
		}
	}
	return nil
}

func (w *wiki) export(extent exporter.Extent) string {
	var out strings.Builder
	_, err := exporter.Export(w.t.Context(), w.server.Wiki, &out, extent)
	w.check(err)
	return out.String()
}
