package formats

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
)

// ErrMalformed matches the error for a file that breaks its format's rules.
var ErrMalformed = errors.New("malformed mesh file")

// A fileError is a reader's error, with the file that it is about.
type fileError struct {
	path string
	err  error
}

func inFile(path string, err error) error { return fileError{path, err} }

func (e fileError) Error() string {
	if p, ok := e.err.(*fs.PathError); ok && p.Path == e.path { //nolint:errorlint // Only a bare one repeats the path.
		return e.path + ": " + p.Err.Error()
	}
	return e.path + ": " + e.err.Error()
}

func (e fileError) Unwrap() error { return e.err }

// Is blames the content for whatever is not the fault of a limit, the file system or the context.
func (e fileError) Is(target error) bool {
	_, system := errors.AsType[*fs.PathError](e.err)
	return target == ErrMalformed && !system && !errors.Is(e.err, errors.ErrUnsupported) &&
		!errors.Is(e.err, context.Canceled) && !errors.Is(e.err, context.DeadlineExceeded)
}

func unknownFormat(f *source.File) error {
	if len(f.Text) == 0 {
		return errors.New("the file is empty")
	}
	for _, sign := range [][2]string{
		{"version https://git-lfs", "the file is a Git LFS pointer; fetch its content with git lfs pull"},
		{"PK\x03\x04", "the file is a zip archive; unpack it"},
		{"\xfd7zXZ", "the file is compressed with xz; unpack it"},
		{"\x28\xb5\x2f\xfd", "the file is compressed with zstd; unpack it"},
		{"BZh", "the file is compressed with bzip2; unpack it"},
		{`(0 "`, "the file is a Fluent mesh, which shares only its extension with Gmsh's msh"},
		{"ISO-10303-21", "the file is a STEP model, not a mesh; mesh it with a program such as Gmsh"},
	} {
		if bytes.HasPrefix(f.Text, []byte(sign[0])) {
			return source.Unsupportedf("%s", sign[1])
		}
	}
	var names []string
	for _, r := range List() {
		names = append(names, r.Name)
	}
	return source.Unsupportedf("the content is in none of the formats that can be read: %s", strings.Join(names, ", "))
}
