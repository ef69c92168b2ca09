package stage

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks bounds a chain of links, as the system does.
const maxLinks = 40

// targetOf returns the file that writing to path would reach. It need not exist, but its folder must.
func targetOf(path string) (string, error) {
	for range maxLinks {
		dir, base := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir)
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, base)
		link, err := os.Readlink(path)
		switch {
		case err != nil:
			return path, nil //nolint:nilerr // It is not a link.
		case filepath.IsAbs(link):
			path = link
		default:
			path = dir + string(filepath.Separator) + link // Joining would take ".." as text.
		}
	}
	return "", errors.New("too many links")
}

// isReadOnly reports whether an existing file is protected from writing. Renaming over it
// would succeed all the same. Its permissions count even for a user who could override them.
func isReadOnly(path string, info fs.FileInfo) bool {
	if info.Mode().Perm()&0o222 == 0 {
		return true
	}
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = f.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}
