package cluster

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

const (
	keeperName        = "stet-postgres-keeper"
	keeperVariable    = "STET_POSTGRES_KEEPER"
	keeperLockFD      = 3
	fastShutdownLimit = time.Minute
)

// The keeper is this same program run again, be it Stet or a test binary, so it
// takes over before main. That also keeps it on the main thread, whose end is
// what PostgreSQL is told of.
func init() {
	if len(os.Args) == 0 || os.Args[0] != keeperName {
		return
	}
	var order keeperOrder
	err := json.Unmarshal([]byte(os.Getenv(keeperVariable)), &order)
	if err == nil {
		err = keep(order)
	}
	// os.Exit would linger for a second under the race detector.
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", keeperName, err)
		syscall.Exit(1)
	}
	syscall.Exit(0)
}

// keeperOrder is what a keeper is told.
type keeperOrder struct {
	Runner     runner
	Args       []string
	Disposable bool
}

// keeperProcess is a keeper as the process that started it sees it.
type keeperProcess struct {
	ended     chan struct{}
	logOffset int64 // where its part of the log begins
}

func startKeeper(order keeperOrder, held *os.File) (*keeperProcess, error) {
	self, err := executable()
	if err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(order)
	if err != nil {
		return nil, err
	}
	log, offset, err := openLog(filepath.Join(order.Runner.Dir, logName))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd := &exec.Cmd{
		Path:        self,
		Args:        []string{keeperName, order.Runner.Dir},
		Dir:         "/",
		Env:         append(programEnv(), keeperVariable+"="+string(encoded)),
		Stderr:      log,
		ExtraFiles:  []*os.File{held},
		SysProcAttr: detached(nil),
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("start %s: %w", keeperName, err)
	}
	keeper := &keeperProcess{ended: make(chan struct{}), logOffset: offset}
	go func() {
		_ = cmd.Wait() // it logs its own failure
		close(keeper.ended)
	}()
	return keeper, nil
}

// wait returns when the keeper, if there is one, has ended.
func (k *keeperProcess) wait(ctx context.Context) {
	if k == nil {
		return
	}
	select {
	case <-k.ended:
	case <-ctx.Done():
	}
}

// keep runs the server until it ends or has no users.
func keep(order keeperOrder) error {
	closeOnExec(keeperLockFD)
	// A signal sent to all of Stet's processes must leave the server up while Stet drains.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)

	dir := order.Runner.Dir
	users, err := openLock(filepath.Join(dir, usersLock))
	if err != nil {
		return err
	}
	defer runtime.KeepAlive(users) // held until the keeper exits
	server, err := order.Runner.command(context.Background(), dataName, syscall.SIGINT, "postgres", order.Args...)
	if err != nil {
		return err
	}
	server.Stderr = os.Stderr
	if err := server.Start(); err != nil {
		return err
	}
	closeAll(server.ExtraFiles)
	if err := record(filepath.Join(dir, serverLock), strconv.Itoa(server.Process.Pid)); err != nil {
		return err
	}

	ended, unused := make(chan struct{}), make(chan error, 1)
	go func() {
		_ = server.Wait()
		close(ended)
	}()
	go func() { unused <- flock(users, exclusive, true) }()
	select {
	case <-ended:
		return fmt.Errorf("postgres ended: %s", server.ProcessState)
	case err := <-unused:
		if err != nil {
			return err
		}
	}
	shutDown(server.Process, ended, order.Disposable)
	if order.Disposable {
		return os.RemoveAll(dir)
	}
	return nil
}

// shutDown asks for a fast shutdown, and for an immediate one if the data do not
// matter or that takes too long. Neither loses a commit.
func shutDown(server *os.Process, ended <-chan struct{}, immediately bool) {
	if !immediately {
		_ = server.Signal(syscall.SIGINT)
		select {
		case <-ended:
			return
		case <-time.After(fastShutdownLimit):
		}
	}
	_ = server.Signal(syscall.SIGQUIT)
	<-ended
}
