package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/spell"
)

// declare gives fields the kinds that the user states. In a series, a step may lack one.
func declare(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	m := f.Mesh
	for _, d := range f.As {
		next, found, err := d.Apply(m)
		if !found {
			var names []string
			for _, field := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields) {
				names = append(names, field.Name)
			}
			err = spell.Unknown("field", d.Name, names)
		}
		switch {
		case !found && f.inSeries:
			m = submesh.Noted(m, fmt.Sprintf("Options.As does nothing at some steps: %v", err))
		case err != nil:
			return nil, f.Locate(fmt.Errorf("Options.As: %w", err))
		default:
			m = next
		}
	}
	return m, nil
}
