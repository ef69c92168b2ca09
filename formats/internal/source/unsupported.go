package source

import (
	"errors"
	"fmt"
)

// Unsupportedf returns an error about a file that may be sound but uses something
// that cannot be read. It matches [errors.ErrUnsupported].
func Unsupportedf(format string, args ...any) error {
	return unsupported{fmt.Errorf(format, args...)}
}

type unsupported struct{ error }

func (u unsupported) Unwrap() []error { return []error{u.error, errors.ErrUnsupported} }
