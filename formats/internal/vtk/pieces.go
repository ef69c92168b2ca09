package vtk

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/dvb/dvb/formats/internal/source"
)

// A Piece is the files that hold one process's cells at one time. There are
// several if each field has a file of its own, as DOLFINx may write them.
type Piece []string

// ErrWhole is the error of [Pieces] for a file that does not list others.
var ErrWhole = source.Unsupportedf("it is not a .pvtu or a .pvd that lists pieces")

// Pieces lists the pieces of an index such as a .pvtu, or those of each step of a .pvd, and reads none of them.
func Pieces(ctx context.Context, f *source.File) (times []float64, steps [][]Piece, err error) {
	if isSeries(f.Text) {
		times, entries, err := seriesSteps(ctx, f)
		if err == nil {
			steps, err = piecesOfSteps(ctx, entries)
		}
		return times, steps, err
	}
	doc, kind, err := listing(ctx, f)
	if err != nil {
		return nil, nil, err
	}
	if kind != "Collection" {
		var pieces []Piece
		for _, file := range doc.pieceFiles(kind, f.Path) {
			pieces = append(pieces, Piece{file})
		}
		return nil, [][]Piece{pieces}, nil
	}
	times, entries, err := doc.timeSteps(f.Path)
	if err == nil {
		steps, err = piecesOfSteps(ctx, entries)
	}
	return times, steps, err
}

func piecesOfSteps(ctx context.Context, entries [][]entry) (steps [][]Piece, err error) {
	steps = make([][]Piece, len(entries))
	for i := range steps {
		if steps[i], err = piecesOfStep(ctx, entries[i]); err != nil {
			return nil, err
		}
	}
	return steps, nil
}

// listing parses a file that lists others. Any other gives [ErrWhole], and a grid is seldom read for that.
func listing(ctx context.Context, f *source.File) (doc *document, kind string, err error) {
	isGrid := bytes.Contains(f.Text, []byte("<Piece")) && !bytes.Contains(f.Text, []byte("Source"))
	if !Detect(f) || isLegacy(f.Text) || isSeries(f.Text) || isGrid {
		return nil, "", ErrWhole
	}
	data, err := f.Bytes(ctx)
	if err != nil {
		return nil, "", err
	}
	if doc, err = parseXML(data); err != nil {
		return nil, "", err
	}
	kind = doc.root.Attribute("type")
	if kind != "Collection" && indexFormat(kind) == "" {
		return nil, "", ErrWhole
	}
	return doc, kind, nil
}

// piecesOfStep takes the entries of one part as layers, whose files belong together in order.
func piecesOfStep(ctx context.Context, entries []entry) (pieces []Piece, err error) {
	type place struct {
		part  string
		piece int
	}
	position := map[place]int{}
	for _, e := range entries {
		files, err := filesOf(ctx, e.path)
		if err != nil {
			return nil, err
		}
		for k, file := range files {
			at := place{e.part, k}
			if _, ok := position[at]; !ok {
				position[at], pieces = len(pieces), append(pieces, nil)
			}
			pieces[position[at]] = append(pieces[position[at]], file)
		}
	}
	return pieces, nil
}

// filesOf returns the pieces of an index, or else the file itself.
func filesOf(ctx context.Context, path string) ([]string, error) {
	f, err := source.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	doc, kind, err := listing(ctx, f)
	switch {
	case errors.Is(err, ErrWhole):
		return []string{path}, nil
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case kind == "Collection":
		return nil, source.Unsupportedf("%s: a .pvd cannot be a part of another", path)
	}
	return doc.pieceFiles(kind, path), nil
}
