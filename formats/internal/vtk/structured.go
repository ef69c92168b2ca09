package vtk

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/linalg/affine"
)

// structured returns the reader for the pieces of a .vti, .vtr or .vts file, given how it finds their points.
func structured(points func(r *arrayReader, grid, piece *element, b *box) ([]float64, error)) shapeReader {
	return func(r *arrayReader, grid, piece *element) (shape, error) {
		b, err := extent(cmp.Or(piece.Attribute("Extent"), grid.Attribute("WholeExtent")))
		if err != nil {
			return shape{}, r.at(piece, err)
		}
		n, err := b.numPoints()
		if err == nil {
			err = r.spend(bytesPerPoint * n)
		}
		if err != nil || n == 0 {
			return shape{}, r.at(piece, err)
		}
		coordinates, err := points(r, grid, piece, b)
		if err != nil {
			return shape{}, err
		}
		return shape{coordinates, b.cells(), b.lattice()}, nil
	}
}

// extent reads the least and the greatest index along each axis. A greatest below the least leaves the box empty.
func extent(attribute string) (*box, error) {
	var bounds [6]float64
	if attribute == "" {
		return nil, errors.New("it has no Extent")
	}
	if err := numbers("Extent", attribute, bounds[:]); err != nil {
		return nil, err
	}
	isNoIndex := func(x float64) bool { return math.Abs(x) > math.MaxInt32 || x != math.Trunc(x) }
	if slices.ContainsFunc(bounds[:], isNoIndex) {
		return nil, fmt.Errorf("the Extent %s is not six indices", text.Quote([]byte(attribute)))
	}
	b := &box{}
	for k := range b.size {
		b.lower[k] = int(bounds[2*k])
		b.size[k] = max(int(bounds[2*k+1])-b.lower[k]+1, 0)
	}
	return b, nil
}

// numbers fills dst from an attribute, unless that is empty.
func numbers(name, attribute string, dst []float64) error {
	words := strings.Fields(attribute)
	if len(words) > 0 && len(words) != len(dst) {
		return fmt.Errorf("%s has %d numbers, not %d", name, len(words), len(dst))
	}
	for i, word := range words {
		x, ok := text.ParseFloat([]byte(word))
		if !ok {
			return fmt.Errorf("%s has %s, which is not a number", name, text.Quote([]byte(word)))
		}
		dst[i] = x
	}
	return nil
}

// imagePoints puts the point with the indices i at Origin + Direction·(i Spacing).
func (r *arrayReader) imagePoints(grid, _ *element, b *box) ([]float64, error) {
	b.spacing = [3]float64{1, 1, 1}
	placement := affine.Identity
	err := cmp.Or(
		numbers("Origin", grid.Attribute("Origin"), placement.Shift[:]),
		numbers("Spacing", grid.Attribute("Spacing"), b.spacing[:]),
		numbers("Direction", grid.Attribute("Direction"), placement.Linear[:]))
	if err != nil {
		return nil, r.at(grid, err)
	}
	b.spaceAxes()
	points := b.points()
	placement.MoveAll(points)
	return points, nil
}

func (r *arrayReader) rectilinearPoints(_, piece *element, b *box) ([]float64, error) {
	arrays := piece.Child("Coordinates").All("DataArray")
	if len(arrays) < len(b.axes) {
		return nil, r.at(piece, fmt.Errorf("it has %d arrays of coordinates, not 3", len(arrays)))
	}
	for k := range b.axes {
		n := b.size[k]
		if n == 1 {
			n = anyCount // Some programs give no coordinate along an axis that the grid lacks.
		}
		f, err := r.values(arrays[k], n)
		if err != nil {
			return nil, r.at(arrays[k], err)
		}
		b.axes[k] = append(assemble.Reals(f), 0)[:b.size[k]]
	}
	return b.points(), nil
}

func (r *arrayReader) curvedPoints(_, piece *element, b *box) ([]float64, error) {
	return r.points(piece, b.size[0]*b.size[1]*b.size[2])
}
