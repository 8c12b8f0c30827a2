package pgtest

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

func query(t *testing.T, url, sql string) (value string) {
	t.Helper()
	check(t, connect(url, func(ctx context.Context, conn *pgx.Conn) error {
		return conn.QueryRow(ctx, "SELECT ("+sql+")::text").Scan(&value)
	}))
	return value
}

func expect(t *testing.T, url, sql, want string) {
	t.Helper()
	if got := query(t, url, sql); got != want {
		t.Errorf("%s = %q, want %q", sql, got, want)
	}
}

func TestDatabasesAreSeparateAndDropped(t *testing.T) {
	t.Parallel()
	names := make([]string, 4)
	t.Run("group", func(t *testing.T) {
		for i := range names {
			t.Run(fmt.Sprint(i), func(t *testing.T) {
				t.Parallel()
				url := NewDatabase(t)
				check(t, execute(url, "CREATE TABLE same_name ()"))
				expect(t, url, "current_setting('server_encoding')", "UTF8")
				names[i] = query(t, url, "current_database()")
				// A connection left open must not keep the database.
				_, err := pgx.Connect(t.Context(), url)
				check(t, err)
			})
		}
	})
	expect(t, NewDatabase(t), "SELECT count(*) FROM pg_database WHERE datname IN ('"+strings.Join(names, "','")+"')", "0")
}

func TestWithDatabase(t *testing.T) {
	for server, want := range map[string]string{
		"postgres://u:p@h:1/old?sslmode=disable": "postgres://u:p@h:1/new?sslmode=disable",
		"postgresql://u@/old?host=/a%20b":        "postgresql://u@/new?host=/a%20b",
		"postgres://h":                           "postgres://h/new",
		"postgres://h?dbname=old":                "",
		"host=h dbname=old":                      "",
	} {
		if got, err := withDatabase(server, "new"); got != want || (err != nil) != (want == "") {
			t.Errorf("withDatabase(%q) = %q, %v; want %q", server, got, err, want)
		}
	}
}

// TestChild is the test binary that the next two tests run.
func TestChild(t *testing.T) {
	mode := os.Getenv("PGTEST_CHILD")
	if mode == "" {
		t.Skip("run by other tests")
	}
	fmt.Println(query(t, NewDatabase(t), "pg_postmaster_start_time()"))
	if mode == "hang" {
		_, _ = os.Stdin.Read(make([]byte, 1))
	}
}

func child(t *testing.T, env ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestChild$")
	cmd.Env = append(os.Environ(), env...)
	return cmd
}

func TestGivenServerIsUsed(t *testing.T) {
	t.Parallel()
	url := NewDatabase(t)
	output, err := child(t, "PGTEST_CHILD=exit", urlVariable+"="+url).CombinedOutput()
	if want := query(t, url, "pg_postmaster_start_time()"); err != nil || !strings.Contains(string(output), want) {
		t.Errorf("the child did not use the server started at %s: %v\n%s", want, err, output)
	}
}

func TestKilledBinaryLeavesNothing(t *testing.T) {
	t.Parallel()
	tmp := t.TempDir()
	cmd := child(t, "PGTEST_CHILD=hang", urlVariable+"=", "TMPDIR="+tmp)
	_, err := cmd.StdinPipe()
	check(t, err)
	output, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	line, err := bufio.NewReader(output).ReadString('\n')
	check(t, err)
	if entries, _ := os.ReadDir(tmp); len(entries) != 1 {
		t.Fatalf("want one cluster, found %v; the child said %s", entries, line)
	}
	check(t, cmd.Process.Kill())
	_ = cmd.Wait()
	// The directory goes only after the server has ended.
	for deadline := time.Now().Add(timeout); ; time.Sleep(10 * time.Millisecond) {
		if entries, _ := os.ReadDir(tmp); len(entries) == 0 {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("left behind: %v", entries)
		}
	}
}

func TestClusterRestartsAndFailsOver(t *testing.T) {
	t.Parallel()
	primary := NewCluster(t, "max_connections=17")
	expect(t, primary.URL(), "current_setting('max_connections') || current_setting('fsync')", "17on")
	if execute("postgres://stet:wrong@"+primary.Addr()+"/stet", "SELECT") == nil {
		t.Error("a wrong password was accepted")
	}
	check(t, execute(primary.URL(), "CREATE TABLE kept (n int); CREATE UNLOGGED TABLE lost_in_crash AS SELECT 1"))
	for i, stop := range []struct {
		mode     StopMode
		unlogged string
	}{{Fast, "1"}, {Immediate, "0"}} {
		check(t, execute(primary.URL(), "INSERT INTO kept VALUES (1)"))
		primary.Stop(t, stop.mode)
		if conn, err := net.Dial("tcp", primary.Addr()); err == nil {
			conn.Close()
			t.Fatal("the stopped cluster still listens")
		}
		primary.Start(t)
		expect(t, primary.URL(), "SELECT count(*) FROM kept", fmt.Sprint(i+1))
		expect(t, primary.URL(), "SELECT count(*) FROM lost_in_crash", stop.unlogged)
	}

	standby := primary.NewStandby(t)
	either := FailoverURL(primary, standby)
	expect(t, standby.URL(), "pg_is_in_recovery()", "true")
	expect(t, either, "SELECT sync_state FROM pg_stat_replication", "sync")
	check(t, execute(either, "INSERT INTO kept VALUES (1)"))
	primary.Stop(t, Immediate)
	standby.Promote(t)
	check(t, execute(either, "INSERT INTO kept VALUES (1)"))
	expect(t, either, "SELECT count(*) FROM kept", "4")
}

func BenchmarkNewDatabase(b *testing.B) {
	NewDatabase(b)
	for b.Loop() {
		NewDatabase(b)
	}
}
