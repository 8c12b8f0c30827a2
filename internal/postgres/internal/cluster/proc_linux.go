package cluster

import (
	"os"
	"path/filepath"
	"strconv"
	"syscall"
)

// executable works even after an upgrade has replaced the program's file.
func executable() (string, error) { return "/proc/self/exe", nil }

// inheritedPath names a directory by the descriptor that a child has for it. The
// child then needs no right to enter the directories above, and gains none.
func inheritedPath(fd, _ string) string { return "/proc/self/fd/" + fd }

func signalWhenOrphaned(attr *syscall.SysProcAttr, signal syscall.Signal) { attr.Pdeathsig = signal }

// signalStrays signals the processes that inherited the server.lock in dir. A
// backend busy with a query would not notice by itself that its server is dead.
func signalStrays(dir string, signal syscall.Signal) {
	lock, err := os.Stat(filepath.Join(dir, serverLock))
	if err != nil {
		return
	}
	processes, _ := os.ReadDir("/proc")
	for _, process := range processes {
		pid, err := strconv.Atoi(process.Name())
		if err != nil || pid == os.Getpid() {
			continue
		}
		held, err := os.Stat(filepath.Join("/proc", process.Name(), "fd", serverLockFD))
		if err == nil && os.SameFile(held, lock) {
			_ = kill(pid, signal)
		}
	}
}
