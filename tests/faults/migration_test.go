package faults_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stetwiki/stet/internal/postgres/pgtest"
	"github.com/stetwiki/stet/tests/harness"
)

func TestTwoServersStartAtOnce(t *testing.T) {
	t.Parallel()
	url := pgtest.NewDatabase(t)
	// An uncommitted table of the same name holds back whoever gets to it, so that the two are sure to meet.
	gate, observer := connect(t, url), connect(t, url)
	execute(t, gate, `BEGIN; CREATE TABLE migrations ()`)
	harness.Binary(t)

	var both sync.WaitGroup
	defer both.Wait()
	defer gate.Close(t.Context())
	for i := range 2 {
		both.Go(func() {
			t.Run(fmt.Sprint("server ", i), func(t *testing.T) {
				harness.NewInstall(t, "STET_DATABASE_URL="+url).Serve().Address("192.0.2.1").Edit(fmt.Sprint("Page ", i), "Text.")
			})
		})
	}
	await(t, "both servers to migrate", func() bool {
		return column[int](t, observer, `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`)[0] == 2
	})
}

func TestMigrationsAreWholeAndOnlyGoForward(t *testing.T) {
	t.Parallel()
	url := pgtest.NewDatabase(t)
	db, stet := connect(t, url), harness.NewInstall(t, "STET_DATABASE_URL="+url)
	refused := func(command, want string) {
		t.Helper()
		if result := stet.Run("", command); result.Code == 0 || !strings.Contains(result.Stderr, want) {
			t.Errorf("stet %s: got %+v, want a failure with %q", command, result, want)
		}
	}

	// The first migration makes this table last.
	execute(t, db, `CREATE TABLE receipts ()`)
	refused("migrate", `"receipts" already exists`)
	tables := column[string](t, db, `SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`)
	if versions := column[int](t, db, `SELECT version FROM migrations`); len(versions) > 0 || !slices.Equal(tables, []string{"migrations", "receipts"}) {
		t.Errorf("the failed migration left the versions %v and the tables %v", versions, tables)
	}
	execute(t, db, `DROP TABLE receipts`)
	stet.Must("migrate")

	execute(t, db, `INSERT INTO migrations (version) SELECT max(version) + 1 FROM migrations`)
	refused("migrate", "upgrade Stet")
	if !t.Failed() {
		refused("serve", "upgrade Stet")
	}
}
