package exporters

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters/internal/vtk"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
)

// An Encoding chooses between the text and binary forms of a format that has both.
type Encoding int

// The zero Encoding is each format's usual one.
const (
	ASCII Encoding = iota + 1
	Binary
)

// Options are the choices in writing. A format ignores those that are not its own.
type Options struct {
	Encoding Encoding
	// MshVersion is "2.2" or "4.1", which is the default.
	MshVersion string
	// NewWedges writes wedges in the node order of VTK 9.7 and later. No one
	// order gives them positive volume there and in earlier versions.
	NewWedges bool
	// Color chooses what colours a picture: a field as NAME, one of its components as
	// NAME[COMPONENT], or "none". By default it is the likeliest result.
	Color string
	// Uncut draws a coloured volume whole, and not cut open.
	Uncut bool
	// View is where a picture is seen from: an axis such as "z" or "-x", or a direction "X,Y,Z".
	View string
	// Range, as "LOW:HIGH", fixes the ends of a picture's scale.
	Range string
	// Outline, if not nil, is a mesh whose outline a picture also shows, such as the body at rest.
	Outline *mesh.Mesh
	// Inputs lists files that must not be replaced, besides the mesh's Sources.
	Inputs []string
	// Prune leaves out the points that no cell of the output uses, also where the format makes cells lose nodes.
	Prune bool
	// ElementType chooses the element types of an .inp file. An entry such as "C3D10H" holds for all cells that
	// the type fits. One such as "skin=S6" holds for a group, whose cells are then elements even if they are facets.
	ElementType []string
	// Solver is the program that an .inp file is for: "abaqus", or "calculix", which is the default.
	Solver string
}

// A Block is a named part of a .vtm file.
type Block struct {
	Name string
	Mesh *mesh.Mesh
}

// archiveExtension belongs to [WriteArchive].
const archiveExtension = ".h5"

// Check reports why path cannot be an output of this package: its extension is
// unknown, its folder is absent, or it is one of the inputs. Call it before long work.
func Check(path string, inputs ...string) error {
	known := append(slices.Sorted(maps.Keys(writers)), archiveExtension)
	if !slices.Contains(known, extension(path)) {
		return fmt.Errorf("%s: the extension chooses the format, and must be one of %s", path, strings.Join(known, " "))
	}
	return stage.Check(path, inputs...)
}

// KeepsSteps reports whether the format of path holds every step of a series.
func KeepsSteps(path string) bool { return writers[extension(path)].series != nil }

// Write writes m to path, whose extension is one of those in [Formats].
// A .vtm file gets a block for each dimension of cell.
func Write(ctx context.Context, path string, m *mesh.Mesh, opt Options) (notes []string, err error) {
	return WriteSeries(ctx, path, mesh.Still(m), opt)
}

// WriteSeries writes every step of s if the format [KeepsSteps], and otherwise the earliest, with a note.
func WriteSeries(ctx context.Context, path string, s *mesh.Series, opt Options) (notes []string, err error) {
	if extension(path) == archiveExtension {
		return nil, fmt.Errorf("%s: an archive holds a bundle besides its mesh, and is written by WriteArchive", path)
	}
	return staged(ctx, path, opt, func(set *stage.Set) ([]string, error) {
		return writers[extension(path)].write(ctx, set, path, s, opt)
	})
}

// write adds the steps of s that the format keeps to a set.
func (w writer) write(ctx context.Context, set *stage.Set, path string, s *mesh.Series, opt Options) ([]string, error) {
	if s == nil || s.Step == nil {
		return nil, fmt.Errorf("%s: there is no series to write", path)
	}
	var notes []string
	step := func(i int) (*mesh.Mesh, error) {
		m, err := s.Step(i)
		if err != nil {
			return nil, err
		}
		m, admitted, err := w.admit(set, path, m, opt)
		notes = append(notes, admitted...)
		return m, err
	}
	if w.series != nil {
		written, err := w.series(ctx, set, path, &mesh.Series{Times: s.Times, Step: step}, opt)
		return append(notes, written...), err
	}
	m, err := step(0)
	if err != nil {
		return nil, err
	}
	written, err := w.mesh(ctx, set, path, m, opt)
	notes = append(notes, written...)
	if s.Len() > 1 {
		notes = append(notes, fmt.Sprintf("%s holds one time step, so only step 0 of %d is written; %s",
			extension(path), s.Len(), ".pvd, .xdmf and .exo keep them all"))
	}
	return notes, err
}

// WriteBlocks writes several meshes as the blocks of the .vtm file path.
func WriteBlocks(ctx context.Context, path string, blocks []Block, opt Options) (notes []string, err error) {
	if extension(path) != ".vtm" {
		return nil, fmt.Errorf("%s: only a .vtm file holds blocks", path)
	}
	return staged(ctx, path, opt, func(set *stage.Set) ([]string, error) {
		var notes []string
		parts := make([]vtk.Block, len(blocks))
		for i, b := range blocks {
			m, admitted, err := writers[".vtm"].admit(set, path, b.Mesh, opt)
			if err != nil {
				return nil, err
			}
			parts[i], notes = vtk.Block{Name: b.Name, Mesh: m}, append(notes, admitted...)
		}
		written, err := vtk.WriteBlocks(ctx, set, path, parts, opt.vtk())
		return append(notes, written...), err
	})
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// staged puts the files that write adds in place, and returns each of its notes once.
func staged(
	ctx context.Context, path string, opt Options, write func(*stage.Set) ([]string, error),
) ([]string, error) {
	if err := Check(path, opt.Inputs...); err != nil {
		return nil, err
	}
	var notes []string
	err := stage.Run(ctx, func(set *stage.Set) (err error) {
		set.Protect(opt.Inputs...)
		notes, err = write(set)
		return err
	})
	if err != nil {
		return nil, err
	}
	return distinct(notes), nil
}

func distinct(notes []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(notes, func(note string) bool {
		repeated := seen[note]
		seen[note] = true
		return repeated
	})
}

// admit checks a mesh that is about to be written, protects its sources, and prunes it if that is asked for.
func (w writer) admit(set *stage.Set, path string, m *mesh.Mesh, opt Options) (*mesh.Mesh, []string, error) {
	if m == nil {
		return nil, nil, fmt.Errorf("%s: there is no mesh to write", path)
	}
	if err := m.Validate(); err != nil {
		return nil, nil, fmt.Errorf("%s: the mesh cannot be written: %w", path, err)
	}
	set.Protect(m.Sources...)
	var notes []string
	if len(m.Periodic) > 0 && w.name != "Gmsh" && w.name != "picture" && w.name != "table" {
		notes = append(notes, "the pairs of periodic points are not kept; .msh and the archive keep them")
	}
	if !opt.Prune {
		return m, notes, nil
	}
	m, pruning := w.prune(m)
	return m, append(notes, pruning...), nil
}
