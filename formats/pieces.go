package formats

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/openfoam"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/vtk"
	"github.com/dvb/dvb/formats/mesh"
)

// A Piece is one process's share of what a parallel program wrote.
type Piece struct {
	// Files lists those of every step.
	Files []string
	// Series reads the piece alone, with its ghost cells. A step that lacks it is an empty mesh.
	*mesh.Series
}

// OpenPieces is [Open] for a mesh that is too large to join. It returns the pieces
// of a .pvtu, a .pvd or a decomposed OpenFOAM case, none of which is read until a step is asked for.
func OpenPieces(ctx context.Context, path string, opt Options) ([]Piece, error) {
	if err := opt.check(); err != nil {
		return nil, inFile(path, err)
	}
	f, err := source.OpenInput(ctx, path)
	if err != nil {
		return nil, inFile(path, err)
	}
	if openfoam.Detect(f) {
		return openProcessors(ctx, f, opt)
	}
	times, steps, err := listPieces(ctx, f)
	if err != nil {
		return nil, inFile(path, err)
	}
	var pieces []Piece
	for _, step := range steps {
		for k, files := range step {
			if k == len(pieces) {
				read := func(i int) (*mesh.Mesh, error) { return readPiece(ctx, steps, i, k, opt) }
				pieces = append(pieces, Piece{Series: &mesh.Series{Times: times, Step: read}})
			}
			pieces[k].Files = append(pieces[k].Files, files...)
		}
	}
	return pieces, nil
}

func openProcessors(ctx context.Context, f *source.File, opt Options) ([]Piece, error) {
	f.Unwanted = opt.unwanted()
	all, folders, err := openfoam.Processors(ctx, f, opt.Mesh)
	if err != nil {
		return nil, inFile(f.Path, err)
	}
	pieces := make([]Piece, len(all))
	for i, series := range all {
		pieces[i] = Piece{folders[i], checked(ctx, series, f, f.Path, opt)}
	}
	return pieces, nil
}

func listPieces(ctx context.Context, f *source.File) ([]float64, [][]vtk.Piece, error) {
	times, steps, err := vtk.Pieces(ctx, f)
	if err != nil {
		return nil, nil, err
	}
	for _, step := range steps {
		files := slices.Concat(step...)
		slices.Sort(files)
		if len(files) == 0 {
			return nil, nil, errors.New("the file names no pieces")
		}
		for i := 1; i < len(files); i++ {
			if files[i] == files[i-1] {
				return nil, nil, fmt.Errorf("%s is named twice as a part of one mesh", files[i])
			}
		}
	}
	return times, steps, nil
}

// readPiece reads piece k of step i.
func readPiece(ctx context.Context, steps [][]vtk.Piece, i, k int, opt Options) (*mesh.Mesh, error) {
	if i < 0 || i >= len(steps) {
		return nil, fmt.Errorf("there is no step %d; the steps run from 0 to %d", i, len(steps)-1)
	}
	if k >= len(steps[i]) {
		return new(mesh.Mesh), nil
	}
	files := steps[i][k]
	layers := make([]*mesh.Mesh, len(files))
	for l, file := range files {
		series, err := Open(ctx, file, Options{Filter: opt.Filter})
		if err != nil {
			return nil, err
		}
		if layers[l], err = series.Step(0); err != nil {
			return nil, err
		}
		if layers[l].NumCells()+layers[0].NumCells() == 0 {
			return layers[0], nil
		}
		if l > 0 && !assemble.SameCells(layers[0], layers[l]) {
			return nil, inFile(file, source.Unsupportedf("it has the time and part of %s, but other cells", files[0]))
		}
	}
	m, err := assemble.Stack(layers)
	if err == nil {
		m, err = opt.apply(ctx, m)
	}
	if err != nil {
		return nil, inFile(files[0], err)
	}
	return m, nil
}
