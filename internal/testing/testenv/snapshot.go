package testenv

import (
	"io/fs"
	"os"
	"testing"
)

// Snapshot returns the content of every file under dir by its relative path. A folder's path ends in a slash.
func Snapshot(t testing.TB, dir string) map[string]string {
	t.Helper()
	tree, files := os.DirFS(dir), map[string]string{}
	err := fs.WalkDir(tree, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			files[path+"/"] = ""
			return err
		}
		content, err := fs.ReadFile(tree, path)
		files[path] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}
