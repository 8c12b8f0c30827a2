package scale

import (
	"testing"

	"github.com/stetwiki/stet/tests/harness"
)

// readThroughActionAPI reads the first two windows of the lists that only api.php has.
func readThroughActionAPI(t *testing.T, admin *harness.Bot) {
	for _, list := range []string{
		"allpages", "allpages&apdir=descending", "allpages&apprefix=Page_5", "allpages&apfrom=Page_7&apfilterredir=nonredirects",
		"unreviewedpages", "configuredpages", "blocks", "blocks&bkusers=Admin", "blocks&bkip=192.0.2.1",
		"logevents", "logevents&ledir=newer&lestart=now", "logevents&letype=block", "logevents&letitle=User:Admin", "logevents&leuser=Admin",
	} {
		answer := admin.Call("action=query&list=" + list)
		if answer.Code() != "" {
			t.Errorf("%s: %s", list, answer.Raw)
		}
		for name, value := range answer.Get("continue").Map() {
			if name != "continue" {
				admin.Call("action=query&list="+list+"&"+name+"=%s", value.Str)
			}
		}
	}
}
