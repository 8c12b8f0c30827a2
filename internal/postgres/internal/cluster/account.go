package cluster

import (
	"errors"
	"io/fs"
	"os"
	"os/user"
	"strconv"
)

// account is who PostgreSQL runs as when Stet is root, which PostgreSQL refuses
// to be. Nil stands for Stet's own account.
type account struct{ UID, GID int }

// chooseAccount prefers the owner of an existing cluster, so that a command run
// with sudo does not take a user's data from them.
func chooseAccount(data string) (*account, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	if info, err := os.Stat(data); err == nil {
		if owner := ownerOf(info); owner.UID != 0 {
			return &owner, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		found, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.Atoi(found.Uid)
		gid, gidErr := strconv.Atoi(found.Gid)
		if uidErr == nil && gidErr == nil && uid != 0 {
			return &account{UID: uid, GID: gid}, nil
		}
	}
	return nil, errors.New(`PostgreSQL does not run as root, and there is no account "postgres" or "nobody": add one, or run Stet as an ordinary user`)
}

// own makes a cluster's directory the account's alone, as PostgreSQL demands.
// One that was copied or unpacked often is not.
func (a *account) own(data string) error {
	info, err := os.Stat(data)
	if err != nil {
		return err
	}
	if info.Mode().Perm() != 0o700 {
		if err := os.Chmod(data, 0o700); err != nil {
			return err
		}
	}
	if a == nil || ownerOf(info).UID == a.UID {
		return nil
	}
	root, err := os.OpenRoot(data)
	if err != nil {
		return err
	}
	defer root.Close()
	err = fs.WalkDir(root.FS(), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == "." {
			return err
		}
		return root.Lchown(path, a.UID, a.GID)
	})
	if err != nil {
		return err
	}
	// Last, so that an interrupted change is taken up again.
	return os.Chown(data, a.UID, a.GID)
}
