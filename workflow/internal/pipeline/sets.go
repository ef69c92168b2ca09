package pipeline

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// takeSets gives the mesh the groups of another file.
func takeSets(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	if f.Sets == "" {
		return f.Mesh, nil
	}
	type setsFile string
	other, err := Keep(f, nil, setsFile(f.Sets), func() (*mesh.Mesh, error) {
		series, err := formats.Open(ctx, f.Sets, formats.Options{})
		if err != nil {
			return nil, err
		}
		return series.Step(0)
	})
	if err != nil {
		return nil, fmt.Errorf("Options.Sets: %w", err)
	}
	if len(other.Groups) == 0 {
		return nil, fmt.Errorf("Options.Sets: %s has no groups", f.Sets)
	}
	m, err := edit.WithSets(f.Mesh, other)
	if err != nil {
		return nil, f.Locate(fmt.Errorf("Options.Sets %s: %w", f.Sets, err))
	}
	m.Sources = slices.Concat(m.Sources, other.Sources, []string{f.Sets})
	return m, nil
}

// An unknownGroupError tells that the mesh has no group of some name.
type unknownGroupError struct{ error }

// withDeckHint adds to an error about an unknown group that a deck lies beside the result, if one does.
func (f *Frame) withDeckHint(err error) error {
	if _, ok := errors.AsType[unknownGroupError](err); !ok || f.Sets != "" || len(f.files) == 0 {
		return err
	}
	stem := strings.TrimSuffix(f.Path, filepath.Ext(f.Path))
	for _, extension := range []string{".inp", ".INP", ".bdf", ".nas", ".fem"} {
		if info, failed := os.Stat(stem + extension); failed == nil && !info.IsDir() && stem+extension != f.Path {
			return fmt.Errorf("%w; the deck beside it may have the group: Options.Sets %s", err, stem+extension)
		}
	}
	return err
}
