package formats

import (
	"context"
	"errors"
	"io/fs"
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
	p, ok := e.err.(*fs.PathError) //nolint:errorlint // Only a bare one repeats the path.
	if ok && p.Path == e.path {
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
