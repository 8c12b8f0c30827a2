package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"
)

const pollInterval = 5 * time.Millisecond

type lockMode int

const (
	shared lockMode = iota
	exclusive
)

var errLocked = errors.New("locked by another process")

// openLock opens for reading only, since PostgreSQL inherits one of these files.
func openLock(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDONLY|os.O_CREATE|noFollow, 0o600)
}

// tryLock locks the file at path or fails with errLocked.
func tryLock(path string, mode lockMode) (*os.File, error) {
	file, err := openLock(path)
	if err != nil {
		return nil, err
	}
	if err := flock(file, mode, false); err != nil {
		file.Close()
		return nil, fmt.Errorf("lock %s: %w", path, err)
	}
	return file, nil
}

// lock polls, because a blocking lock cannot be cancelled.
func lock(ctx context.Context, path string, mode lockMode) (*os.File, error) {
	for {
		file, err := tryLock(path, mode)
		if !errors.Is(err, errLocked) {
			return file, err
		}
		if err := pause(ctx, pollInterval); err != nil {
			return nil, fmt.Errorf("wait for %s: %w", path, err)
		}
	}
}

// isLocked reports whether someone's lock rules out one of the given mode.
func isLocked(path string, mode lockMode) (bool, error) {
	file, err := tryLock(path, mode)
	if errors.Is(err, errLocked) {
		return true, nil
	}
	if err == nil {
		unlock(file)
	}
	return false, err
}

// unlock releases the lock even if a child process has a copy of the file.
func unlock(file *os.File) {
	funlock(file)
	file.Close()
}

// record replaces a file's content, and not the file, which may be locked.
func record(path, content string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC|noFollow, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteString(content)
	return errors.Join(err, file.Close())
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
