// Package parity sends the same requests to Stet and to Debian's MediaWiki, in every format, and fails on a difference
// that docs/action-api.md does not list. Where -peer-settings loads FlaggedRevs, it compares the review modules too.
package parity

import (
	"flag"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/stetwiki/stet/internal/accounts"
	"github.com/stetwiki/stet/model"
	"github.com/stetwiki/stet/tests/harness"
	"github.com/stetwiki/stet/tests/peer"
)

func TestMain(m *testing.M) { harness.Main(m) }

// peerSettings turn off what Stet lacks as a whole, so that lists have the same rows.
const peerSettings = `
	$wgMetaNamespace = 'Project';
	$wgPageCreationLog = $wgUseAutomaticEditSummaries = false;
	$wgSoftwareTags = array_fill_keys( [ 'mw-undo', 'mw-rollback', 'mw-manual-revert', 'mw-reverted' ], true );
	foreach ( [ 'watchcreations', 'watchdefault', 'watchdeletion', 'watchmoves', 'watchrollback' ] as $option ) {
		$wgDefaultUserOptions[$option] = 0;
	}
	$wgWatchlistExpiry = true;
	$wgWatchlistExpiryMaxDuration = null;
	$wgArticleCountMethod = 'any';
	$wgAutoConfirmAge = 4 * 86400;`

var formats = []string{"format=json&formatversion=1", "format=json&formatversion=2", "format=xml"}

func TestAnswersDifferOnlyAsTheManualSays(t *testing.T) {
	listed := readListed(t)
	for _, format := range formats {
		t.Run(format, func(t *testing.T) {
			p := startPair(t, format)
			listed.withFlaggedRevs = p.withFlaggedRevs
			steps := readSteps(t, "core")
			if p.withFlaggedRevs {
				steps = slices.Concat(steps, readSteps(t, "flaggedrevs"))
			}
			for _, step := range steps {
				listed.check(t, step.modules(), step.parameters, p.play(step))
			}
			if format == formats[1] {
				listed.check(t, []string{"paraminfo"}, "the modules' parameters", p.compareParameters())
			}
		})
	}
	if flag.Lookup("test.run").Value.String() == "" && !t.Failed() {
		listed.checkAllWereSeen(t)
	}
}

// pair is the two wikis, which start alike.
type pair struct {
	t               *testing.T
	format          string
	server          *harness.Server
	mediaWiki       *peer.Wiki
	stet, peer      *wiki
	withFlaggedRevs bool
	ids             idPairs
}

func startPair(t *testing.T, format string) *pair {
	mediaWiki := peer.Install(t)
	mediaWiki.Serve(peerSettings)
	p := &pair{t: t, format: format, mediaWiki: mediaWiki, peer: newWiki(t, mediaWiki.URL), ids: idPairs{}}
	p.withFlaggedRevs = strings.Contains(p.peer.send("anon", formats[1]+"&action=query&meta=siteinfo&siprop=extensions"), "FlaggedRevs")
	settings := "[review]\nnamespaces = []"
	if p.withFlaggedRevs {
		settings = ""
	}
	p.server = harness.StartQuickly(t, settings)
	p.stet = newWiki(t, p.server.URL)
	admin := accounts.NewAccount{Name: "Admin", Password: new(peer.Password), Groups: []string{"sysop", "bureaucrat"}}
	_, err := p.server.Operator().CreateAccount(t.Context(), admin)
	harness.Must(t, err)
	p.server.Granted("Admin", model.AllGrant...).Do("saveTag", harness.Vars{"name": "typo"})

	for _, w := range []*wiki{p.stet, p.peer} {
		w.send("admin", formats[1]+"&action=login&lgname=Admin&lgpassword={password}&lgtoken={login}")
	}
	p.peer.send("admin", formats[1]+"&action=managetags&operation=create&tag=typo&token={csrf}")
	// The installer's page goes, and Stet's log gets the same entry.
	p.stet.send("admin", formats[1]+"&action=edit&title=Main Page&text=Welcome&token={csrf}")
	for _, w := range []*wiki{p.stet, p.peer} {
		w.send("admin", formats[1]+"&action=delete&title=Main Page&reason=Unused&token={csrf}")
	}
	return p
}

// play sends a step to both wikis, and follows its continuation for as long as both have one.
func (p *pair) play(s step) (found []difference) {
	if s.who == "wait" {
		p.server.AwaitIndex()
		p.mediaWiki.RunJobs()
		p.awaitNextSecond()
		return nil
	}
	var ourNext, theirNext string
	for range 20 {
		ours := p.stet.ask(s, p.format, ourNext)
		theirs := p.peer.ask(s, p.format, theirNext)
		ourNext, theirNext = continuation(ours), continuation(theirs)
		found = append(found, p.ids.compare(nil, ours, theirs)...)
		if ourNext == "" || theirNext == "" {
			return found
		}
	}
	p.t.Errorf("%s does not end", s.parameters)
	return found
}

// awaitNextSecond is for FlaggedRevs, which misses a pending edit that shares its second with the stable one.
func (p *pair) awaitNextSecond() {
	now := func() string { return p.peer.send("anon", formats[1]+"&action=query&curtimestamp") }
	for start := now(); now() == start; {
	}
}

// compareParameters finds where Stet declares a parameter otherwise than MediaWiki. It may have fewer, and fewer values.
func (p *pair) compareParameters() (found []difference) {
	describe := func(w *wiki, paths string) gjson.Result {
		return gjson.Get(w.send("admin", formats[1]+"&action=paraminfo&modules="+url.QueryEscape(paths)), "paraminfo.modules")
	}
	for _, ours := range describe(p.stet, "main|**").Array() {
		path := ours.Get("path").Str
		theirs := describe(p.peer, path+"|json|xml")
		if theirs.Get("0.path").Str != path {
			if p.withFlaggedRevs {
				found = append(found, difference{path: []string{path}, stet: "a module"})
			}
			continue
		}
		for _, parameter := range ours.Get("parameters").Array() {
			name := parameter.Get("name").Str
			same := theirs.Get("#.parameters|@flatten").Get(`#(name=="` + name + `")`)
			if !declaresAlike(parameter, same) {
				found = append(found, difference{path: []string{path, name}, stet: parameter.Raw, peer: same.Raw})
			}
		}
	}
	return found
}

func declaresAlike(ours, theirs gjson.Result) bool {
	sameType := ours.Get("type").Raw == theirs.Get("type").Raw
	if choices := theirs.Get("type"); ours.Get("type").IsArray() {
		sameType = !slices.ContainsFunc(ours.Get("type").Array(), func(value gjson.Result) bool { return !strings.Contains(choices.Raw, value.Raw) })
	}
	defaults := func(parameter gjson.Result) []string {
		return slices.Sorted(strings.SplitSeq(parameter.Get("default").String(), "|"))
	}
	const alike = "[multi,required,tokentype]"
	return sameType && ours.Get(alike).Raw == theirs.Get(alike).Raw && slices.Equal(defaults(ours), defaults(theirs))
}
