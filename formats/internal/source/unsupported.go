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

// NoSuchMesh refuses the choice of a mesh in a file that has no meshes to choose from. It is nil for no name.
func NoSuchMesh(name string) error {
	if name == "" {
		return nil
	}
	return Unsupportedf("there is no mesh named %q: the file holds one mesh, so Options.Mesh has nothing to choose; "+
		"a block or a part of it is a group", name)
}
