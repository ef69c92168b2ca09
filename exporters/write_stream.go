package exporters

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
)

// Encode is [Write] to a stream, for a format that is one file. It is named by an extension, as in ".vtu".
// After an error, w may have been given part of the output. Formats that are not written
// from start to end, such as .vtu and those in HDF5, go by way of a temporary file.
func Encode(ctx context.Context, w io.Writer, format string, m *mesh.Mesh, opt Options) (notes []string, err error) {
	return EncodeSeries(ctx, w, format, mesh.Still(m), opt)
}

// EncodeSeries is [WriteSeries] to a stream, as [Encode] is.
func EncodeSeries(ctx context.Context, w io.Writer, format string, s *mesh.Series, opt Options) ([]string, error) {
	if w == nil {
		return nil, errors.New("there is no stream to write to")
	}
	name := "output." + strings.TrimPrefix(format, ".")
	row, known := writers[extension(name)]
	if !known || row.sideFiles {
		single := slices.Sorted(maps.Keys(writers))
		single = slices.DeleteFunc(single, func(extension string) bool { return writers[extension].sideFiles })
		return nil, fmt.Errorf("the format %q cannot go to a stream; these can: %s", format, strings.Join(single, " "))
	}
	var notes []string
	err := stage.Stream(ctx, w, func(set *stage.Set) (err error) {
		notes, err = row.write(ctx, set, name, s, opt)
		return err
	})
	if err != nil {
		return nil, err
	}
	return distinct(notes), nil
}
