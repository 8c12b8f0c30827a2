package harness

import (
	"os"
	"testing"
)

// Missing skips a test that needs a tool which is not installed, saying how to get it. With STET_TEST_ALL set,
// as in CI, it fails the test instead.
func Missing(t testing.TB, what, install string) {
	t.Helper()
	if os.Getenv("STET_TEST_ALL") != "" {
		t.Fatalf("this test needs %s: %s", what, install)
	}
	t.Skipf("this test needs %s: %s", what, install)
}
