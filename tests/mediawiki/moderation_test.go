package mediawiki

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stetwiki/stet/internal/importer"
	"github.com/stetwiki/stet/tests/harness"
)

func TestAnImportedTitleIsNotTakenForALink(t *testing.T) {
	server, admin := start(t)
	titles := []string{"C#", "C#m"}
	load(t, server, "wikitext", titles...)
	admin.Edit("C", "Plain.")
	for _, title := range titles {
		harness.Equal(t, ok(t, admin.Call("action=query&titles=%s", title)).Get("query.pages.0.title"), "%q", title)
		harness.Equal(t, ok(t, admin.Write("edit", "title=%s&text=Sharp.", title)).Get("edit.title"), "%q", title)
		harness.Equal(t, ok(t, admin.Write("delete", "title=%s", title)).Get("delete.title"), "%q", title)
	}
	hasText(t, admin, "C", "Plain.")
	harness.Equal(t, ok(t, admin.Call("action=query&titles=C#History")).Get("query.pages.0.title"), `"C"`)
}

func TestAMoveLeavesTheSubpagesOfATwin(t *testing.T) {
	server, admin := start(t)
	const export = `<mediawiki><page><title>User:apple</title><ns>2</ns><id>1</id>
		<revision><timestamp>2010-01-01T00:00:00Z</timestamp><contributor/><text>Odd.</text></revision></page></mediawiki>`
	path := filepath.Join(t.TempDir(), "export.xml")
	harness.Must(t, os.WriteFile(path, []byte(export), 0o600))
	_, err := importer.Import(t.Context(), server.Wiki, importer.Options{Sources: importer.Files(path)})
	harness.Must(t, err)
	admin.Edit("User:Apple/Core", "The twin's.")
	moved := ok(t, admin.Write("move", "from=User:apple&to=User:Pear&movesubpages&noredirect"))
	harness.Equal(t, moved.Get("move.[from,subpages]"), `["User:apple", []]`)
}

func TestUnreviewedPagesContinuePastImportedTitles(t *testing.T) {
	server, admin := start(t)
	load(t, server, "wikitext", "A", "Talk:A", "Z", "apple", "pear")
	for query, want := range map[string]string{
		"urdir=ascending":  `["A", "Talk:A", "Z", "apple", "pear"]`,
		"urdir=descending": `["pear", "apple", "Z", "Talk:A", "A"]`,
	} {
		harness.Equal(t, follow(t, admin, "list=unreviewedpages&urlimit=1&"+query, "query.unreviewedpages.#.title"), "%s", want)
	}
}

func TestWatchingARedirectToItself(t *testing.T) {
	_, admin := start(t)
	admin.Edit("Loop", "#REDIRECT [[Loop]]")
	refused(t, admin.Write("watch", "title=Loop&redirects"), "invalidparammix")
	harness.Equal(t, ok(t, admin.Write("watch", "title=Loop")).Get("watch.watched"), "true")
}

func TestANewSectionDoesNotBringBackADeletedPage(t *testing.T) {
	_, admin := start(t)
	base := admin.Edit("A", "Text.")
	ok(t, admin.Write("delete", "title=A"))
	const section = "title=A&section=new&sectiontitle=News&text=More.&baserevid=%s"
	refused(t, admin.Write("edit", section, base.Revision), "pagedeleted")
	ok(t, admin.Write("edit", section+"&recreate", base.Revision))
	hasText(t, admin, "A", "== News ==\n\nMore.")
}

func TestTestedActionsAreBounded(t *testing.T) {
	_, admin := start(t)
	refused(t, admin.Call("action=query&titles=A|B&prop=info&intestactions=%s", strings.Repeat("!", 2001)), "badvalue", "intestactions")
}

func TestOnlyAWholePageIsUndeleted(t *testing.T) {
	_, admin := start(t)
	admin.Edit("A", "Text.")
	ok(t, admin.Write("delete", "title=A"))
	refused(t, admin.Write("undelete", "title=A&timestamps=now"), "unsupportedparam", "timestamps")
	ok(t, admin.Write("undelete", "title=A&timestamps=&fileids="))
	hasText(t, admin, "A", "Text.")
}
