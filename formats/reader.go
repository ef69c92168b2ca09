package formats

import (
	"context"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
)

// A Format is a family of files.
type Format struct {
	Name string
	// Extensions are the usual ones, each with its dot.
	Extensions []string
}

// List returns the formats that can be read, sorted by name.
func List() []Format {
	list := make([]Format, len(readers))
	for i, r := range readers {
		list[i] = Format{r.name, strings.Fields(r.extensions)}
	}
	slices.SortFunc(list, func(a, b Format) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	return list
}

// An opener reads a file of a known format. The functions below make one from what a format's package offers.
type opener func(context.Context, *source.File, Options) (*mesh.Series, error)

func byText(detect func(head []byte) bool) func(*source.File) bool {
	return func(f *source.File) bool { return detect(f.Text) }
}

// byFile suits a reader that takes no options.
func byFile(open func(context.Context, *source.File) (*mesh.Series, error)) opener {
	return func(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
		if err := source.NoSuchMesh(opt.Mesh); err != nil {
			return nil, err
		}
		return open(ctx, f)
	}
}

// series suits a reader that keeps no reference to the bytes it is given.
func series(read func(context.Context, []byte) (*mesh.Series, error)) opener {
	return byFile(func(ctx context.Context, f *source.File) (s *mesh.Series, err error) {
		err = f.View(ctx, func(data []byte) (err error) {
			s, err = read(ctx, data)
			return err
		})
		return s, err
	})
}

// still is series for a format without time.
func still(read func(context.Context, []byte) (*mesh.Mesh, error)) opener {
	return series(func(ctx context.Context, data []byte) (*mesh.Series, error) {
		m, err := read(ctx, data)
		return mesh.Still(m), err
	})
}
