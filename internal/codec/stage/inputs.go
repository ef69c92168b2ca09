package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// Check reports why final cannot be an output: it is one of the protected
// files, or is not a regular file, or is read-only, or its folder does not exist.
func Check(final string, protected ...string) error {
	var in inputs
	in.add(protected)
	return in.check(final)
}

// inputs knows files by identity, so that no link or other spelling gets past it.
type inputs struct {
	paths Paths
	files []input
}

type input struct {
	path string
	info fs.FileInfo
}

func (in *inputs) add(paths []string) {
	for _, path := range in.paths.Add(paths...) {
		if info, err := os.Stat(path); err == nil {
			in.files = append(in.files, input{path, info})
		}
	}
}

func (in *inputs) check(final string) error {
	if _, err := targetOf(final); err != nil {
		return named(final, err)
	}
	out, err := os.Stat(final)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return named(final, err)
	}
	if !out.Mode().IsRegular() {
		return fmt.Errorf("%s: exists and is not a regular file", final)
	}
	for _, f := range in.files {
		if os.SameFile(f.info, out) {
			return fmt.Errorf("%s: writing it would overwrite the input %s; choose another name", final, f.path)
		}
	}
	if isReadOnly(final, out) {
		return fmt.Errorf("%s: exists and is read-only; remove it, or choose another name", final)
	}
	return nil
}
