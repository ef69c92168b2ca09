// Package beside finds a file that another file names.
package beside

import (
	"path/filepath"
	"slices"
	"strings"
)

// Path returns the path of the file that the one at from calls name, with the separators of either system.
// It takes ".." as the operating system does: out of the folder that a link leads to, not back to where the link is.
func Path(from, name string) string {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		folder, _ := filepath.Split(from)
		path = folder + path
	}
	if !slices.Contains(strings.Split(path, string(filepath.Separator)), "..") {
		return filepath.Clean(path)
	}
	folder, base := filepath.Split(path)
	resolved, err := filepath.EvalSymlinks(folder)
	if err != nil {
		return path // Opening it tells what is wrong.
	}
	return filepath.Join(resolved, base)
}
