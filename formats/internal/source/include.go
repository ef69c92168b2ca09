package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/limits"
)

const (
	// maxIncludeDepth bounds the nesting of includes, and maxIncludes their number, with repeats.
	maxIncludeDepth = 64
	maxIncludes     = 1 << 16
)

// ErrStream is the error for content without a path that names another file.
var ErrStream = Unsupportedf("it names other files, and a stream has no folder to find them in; read it as a file")

// Beside returns the path of a file that the one at path names, with the separators of either system.
// A ".." leads where the system takes it, which from a linked folder is not where the text of the path suggests.
func Beside(path, name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(name) {
		dir, _ := filepath.Split(path)
		name = dir + name
	}
	if !slices.Contains(strings.Split(name, string(filepath.Separator)), "..") {
		return filepath.Clean(name)
	}
	dir, base := filepath.Split(name)
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return filepath.Join(resolved, base)
	}
	return name
}

// Confine is [Beside] for a file whose content is taken as it is. Any file would pass for one, so a mesh
// from a stranger could copy private files into the output. It must therefore be a regular file that,
// with links resolved, lies in the folder of the file top or below it.
func Confine(top, path, name string) (string, error) {
	folders := allowedFolders(top)
	if len(folders) == 0 {
		return "", ErrStream
	}
	if strings.HasPrefix(strings.ReplaceAll(name, `\`, "/"), "//") {
		return "", Unsupportedf("%q is on a network, and only local files are read", name)
	}
	target := Beside(path, name)
	resolved, err := resolve(target)
	if err != nil {
		return "", &fs.PathError{Op: "open", Path: target, Err: cmp.Or(errors.Unwrap(err), err)}
	}
	inside := func(folder string) bool {
		rest, err := filepath.Rel(folder, resolved)
		return err == nil && filepath.IsLocal(rest)
	}
	if !slices.ContainsFunc(folders, inside) {
		return "", Unsupportedf("%q leads outside the folder of %s; "+
			"what a file includes must lie in its folder or below",
			name, filepath.Base(top))
	}
	if info, err := os.Stat(resolved); err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a regular file", target)
	}
	return target, nil
}

// allowedFolders returns the folder that a path names and the one that its file really lies in. A stream has neither,
// and a folder has itself.
func allowedFolders(path string) []string {
	resolved, err := resolve(path)
	info, absent := os.Stat(path)
	if err == nil && absent == nil && info.IsDir() {
		return []string{resolved}
	} else if err != nil || absent != nil || !info.Mode().IsRegular() {
		return nil
	}
	folders := []string{filepath.Dir(resolved)}
	dir, _ := filepath.Split(path)
	if named, err := resolve(dir); err == nil && named != "/dev" { // /dev/stdin does not make /dev its home.
		folders = append(folders, named)
	}
	return folders
}

// resolve returns the absolute path without links.
func resolve(path string) (string, error) {
	if !filepath.IsAbs(path) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = here + string(filepath.Separator) + path // Joining would take ".." as text.
	}
	return filepath.EvalSymlinks(path)
}

// includes is the account of all that one top file has included.
type includes struct {
	paths map[string]bool
	count int
	// distinct is the size of the files, and total the same with repeats.
	distinct, total int64
}

// Include opens a file that f names. It is sought beside f and then beside the top file, which is the one
// that was given to [Open], and is confined to the top file's folder as by [Confine]. A file that includes
// itself is an error, and one that is absent matches [fs.ErrNotExist]. Include is not safe for concurrent use.
func (f *File) Include(ctx context.Context, name string) (*File, error) {
	top, depth := f, 1
	for top.parent != nil {
		top, depth = top.parent, depth+1
	}
	path, err := Confine(top.Path, f.Path, name)
	if errors.Is(err, fs.ErrNotExist) && f != top {
		path, err = Confine(top.Path, top.Path, name)
	}
	if err != nil {
		return nil, err
	}
	child, err := Open(ctx, path)
	if err != nil {
		return nil, err
	}
	for above := f; above != nil; above = above.parent {
		if os.SameFile(above.info, child.info) {
			return nil, fmt.Errorf("%s includes itself", path)
		}
	}
	child.parent, child.Unwanted = f, f.Unwanted
	err = cmp.Or(limits.AtMost("levels of includes", depth, maxIncludeDepth), top.includes.add(child))
	if err != nil {
		return nil, err
	}
	return child, nil
}

func (in *includes) add(f *File) error {
	if in.paths == nil {
		in.paths = map[string]bool{}
	}
	if !in.paths[f.Path] {
		in.paths[f.Path] = true
		in.distinct += f.Size
	}
	in.count++
	in.total += f.Size
	return cmp.Or(limits.AtMost("includes", in.count, maxIncludes),
		limits.AtMost("bytes of repeated includes", in.total-in.distinct, limits.FileExpanded(int(in.distinct))))
}

// Included returns the paths of all that the top file f has included so far, at any depth.
func (f *File) Included() []string { return slices.Sorted(maps.Keys(f.includes.paths)) }
