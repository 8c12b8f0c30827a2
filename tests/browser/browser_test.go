// Package browser drives the console and GraphiQL in headless Chromium.
package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/stetwiki/stet/tests/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

// findBrowser returns the program that STET_TEST_BROWSER names, or else a Chromium on the PATH.
func findBrowser(t *testing.T) string {
	t.Helper()
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	if name := os.Getenv("STET_TEST_BROWSER"); name != "" {
		names = []string{name}
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	harness.Missing(t, "a browser", "install Chromium, or name its program in STET_TEST_BROWSER")
	return ""
}

// startBrowser starts a Chromium that can reach no other machine.
func startBrowser(t *testing.T) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findBrowser(t)), chromedp.DisableGPU, chromedp.WSURLReadTimeout(harness.Patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	browser, quit := chromedp.NewContext(allocator)
	t.Cleanup(quit)
	if err := chromedp.Do(browser); err != nil {
		t.Fatalf("start the browser: %v", err)
	}
	return browser
}

// TestInBrowser runs all scenarios in one Chromium, which is slow to start. Each has its own server and profile.
func TestInBrowser(t *testing.T) {
	browser := startBrowser(t)
	for name, scenario := range map[string]func(*scene){
		"an anonymous edit appears and is accepted by keyboard": acceptByKeyboard,
		"a held or double press accepts one page":               doublePress,
		"a partial rejection":                                   partialRejection,
		"two reviewers race":                                    twoReviewers,
		"a decision that comes too late":                        lateDecision,
		"every slot is shown":                                   everySlot,
		"a provisional revision is shown whole":                 provisionalStable,
		"a reconnect after a restart":                           reconnect,
		"an expired cursor":                                     expiredCursor,
		"rows stay under the pointer":                           steadyRows,
		"filters and lists":                                     filtersAndLists,
		"markup is shown literally":                             literalMarkup,
		"both layouts spell both texts":                         diffLayouts,
		"an edit conflict keeps what was typed":                 editConflict,
		"undo and restore with a preview":                       undoAndRestore,
		"mass rollback":                                         massRollback,
		"rules and stabilization":                               rulesAndStabilization,
		"logging in and out":                                    logInAndOut,
		"logging in through a provider":                         logInThroughAProvider,
		"a raid, from start to end":                             raid,
		"reviewing in protection mode":                          protectionMode,
		"recent changes are live and filtered":                  recentChanges,
		"a long list loads as it is read":                       longList,
		"the queue by risk":                                     queueByRisk,
		"a note after a revert":                                 noteAfterARevert,
		"no note without a revert of another's edit":            noNote,
		"a long diff opens at its change":                       longDiff,
		"accepting goes to what is unseen":                      unseenChanges,
		"moved text is marked":                                  movedText,
		"accepting in a tiny window":                            tinyWindow,
		"nothing is seen behind a dialog":                       behindADialog,
		"a review shows models and drops what is hidden":        modelsAndHiding,
		"patrolling after a hidden text":                        patrolAfterHidden,
		"moving, tagging, unreviewing and undeleting":           pageActions,
		"groups, blocks and the log":                            peopleActions,
		"an accepting rule":                                     acceptingRule,
		"an account of one's own":                               ownAccount,
		"searching as one types":                                searching,
		"a history's filters and pages":                         historyFilters,
		"links, and the editor's changes":                       linksAndEditor,
		"the front page without viewpending":                    withoutViewPending,
		"blocking from a row keeps a block":                     blockingFromARow,
		"a menu gets the focus back":                            menuByKeyboard,
		"none to a blocked administrator":                       blockedAdministrator,
		"the editor warns of a hidden text":                     editingAHiddenText,
		"a text that is all links":                              textOfLinks,
		"every view":                                            everyView,
		"GraphiQL from local assets":                            graphiQL,
		"GraphiQL without its CDN":                              graphiQLWithoutCDN,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario(&scene{T: t, browser: browser})
		})
	}
}

// scene is one scenario's test, and its wiki once that has started.
type scene struct {
	*testing.T
	browser context.Context
	server  *harness.Server
	// admin holds every right, and the admin's edits are accepted at once.
	admin *harness.Client
}

func (s *scene) start(settings ...string) {
	s.Helper()
	s.server = harness.Start(s.T, settings...)
	s.admin = s.server.Account("Admin", "sysop", "reviewer")
}

// pending makes a page with an accepted text, and has 192.0.2.1, 192.0.2.2 and so on each save one of the others.
// It returns the URL of the page's review.
func (s *scene) pending(title, accepted string, edits ...string) string {
	s.Helper()
	s.admin.Edit(title, accepted)
	for i, text := range edits {
		s.server.Address(fmt.Sprint("192.0.2.", i+1)).Edit(title, text)
	}
	return "/review/" + s.admin.Page(title, "id").Get("id").Str
}

// published checks the text that readers get, and how many edits wait.
func (s *scene) published(title, text string, waiting int64) {
	s.Helper()
	page := s.admin.Page(title, "published { text } pending { count }")
	if page.Get("published.text").Str != text || page.Get("pending.count").Int() != waiting {
		s.Fatalf("%s is %s, want the text %q and %d pending", title, page.Raw, text, waiting)
	}
}
