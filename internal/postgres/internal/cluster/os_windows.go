package cluster

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// Open fails with errUnsupported, so the rest of this file is never reached.
var errUnsupported = errors.New("not available on Windows: install PostgreSQL 15 or later and set STET_DATABASE_URL")

const noFollow = 0

func flock(*os.File, lockMode, bool) error   { return errUnsupported }
func funlock(*os.File)                       {}
func closeOnExec(int)                        {}
func kill(int, syscall.Signal) error         { return errUnsupported }
func ownerOf(fs.FileInfo) account            { return account{} }
func detached(*account) *syscall.SysProcAttr { return nil }
