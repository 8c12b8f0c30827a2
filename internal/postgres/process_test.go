//go:build unix

package postgres

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	childVariable = "POSTGRES_TEST_DATA_DIR"
	patience      = time.Minute
)

func TestMain(m *testing.M) {
	dataDir := os.Getenv(childVariable)
	if dataDir == "" {
		os.Exit(m.Run())
	}
	if err := actAsStet(dataDir); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// actAsStet prints the URL and waits for an interrupt or the end of its input.
// Then it drains, which takes the database, and leaves.
func actAsStet(dataDir string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	db, err := Open(ctx, dataDir, nil)
	if err != nil {
		return err
	}
	fmt.Println(db.URL())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		stop()
	}()
	<-ctx.Done()
	if _, err := ask(db.URL(), "SELECT pg_sleep(0.05)"); err != nil {
		return err
	}
	return db.Close()
}

// stet is another process that uses the database.
type stet struct {
	*exec.Cmd
	input  io.Closer
	output *bufio.Reader
}

func spawn(t *testing.T, dataDir string, adjust ...func(*exec.Cmd)) *stet {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	cmd := exec.CommandContext(t.Context(), self)
	cmd.Env = append(os.Environ(), childVariable+"="+dataDir, "GORACE=atexit_sleep_ms=0")
	cmd.Stderr = os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	for _, f := range adjust {
		f(cmd)
	}
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	return &stet{Cmd: cmd, input: input, output: bufio.NewReader(output)}
}

// url waits until the process has the database open.
func (s *stet) url(t *testing.T) string {
	t.Helper()
	line, err := s.output.ReadString('\n')
	must(t, err)
	return strings.TrimSpace(line)
}

func (s *stet) leave(t *testing.T) {
	t.Helper()
	must(t, s.input.Close())
	must(t, s.Wait())
}

func (s *stet) kill(t *testing.T) {
	t.Helper()
	must(t, s.Process.Kill())
	_ = s.Wait()
}

func open(t *testing.T, dataDir string) *Embedded {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	db, err := Open(ctx, dataDir, nil)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

// ask returns the first value of the last statement's result, if it has one.
func ask(url, sql string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	results, err := conn.PgConn().Exec(ctx, sql).ReadAll()
	if err != nil || len(results[len(results)-1].Rows) == 0 {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}

func expect(t *testing.T, url, sql, want string) {
	t.Helper()
	if got, err := ask(url, sql); err != nil || got != want {
		t.Fatalf("%s = %q, %v; want %q", sql, got, err, want)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func pidFile(dataDir string) string {
	return filepath.Join(dataDir, "postgres", "data", "postmaster.pid")
}

func serverPID(t *testing.T, dataDir string) int {
	t.Helper()
	content, err := os.ReadFile(pidFile(dataDir))
	must(t, err)
	pid, err := strconv.Atoi(strings.Fields(string(content))[0])
	must(t, err)
	return pid
}

func keeperPID(t *testing.T, dataDir string) int {
	t.Helper()
	server := strconv.Itoa(serverPID(t, dataDir))
	var parent string
	if status, err := os.ReadFile("/proc/" + server + "/status"); err == nil {
		_, parent, _ = strings.Cut(string(status), "PPid:")
	} else {
		output, err := exec.Command("ps", "-o", "ppid=", "-p", server).Output()
		must(t, err)
		parent = string(output)
	}
	pid, err := strconv.Atoi(strings.Fields(parent)[0])
	must(t, err)
	return pid
}
