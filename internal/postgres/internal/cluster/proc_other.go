//go:build !linux

package cluster

import (
	"os"
	"path/filepath"
	"syscall"
)

func executable() (string, error) { return os.Executable() }

// inheritedPath has no /proc to use here, so the account must be able to reach path.
func inheritedPath(_, path string) string { return path }

func signalWhenOrphaned(*syscall.SysProcAttr, syscall.Signal) {}

// signalStrays signals a server that outlived its keeper. Other strays end by themselves.
func signalStrays(dir string, signal syscall.Signal) {
	recorded := filepath.Join(dir, serverLock)
	if firstLine(recorded) == firstLine(filepath.Join(dir, dataName, "postmaster.pid")) {
		_ = signalRecorded(recorded, signal)
	}
}
