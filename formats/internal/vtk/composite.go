package vtk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// indexFormat returns the extension of a type of file that lists the pieces of one mesh, or "".
func indexFormat(kind string) string {
	if kind == "vtkPartitionedDataSet" {
		return "vtpd"
	}
	if inner, ok := strings.CutPrefix(kind, "P"); ok && gridKinds[inner].extension != "" {
		return "p" + gridKinds[inner].extension
	}
	return ""
}

// compositeFormats holds the extensions of the types of file that list blocks.
var compositeFormats = map[string]string{"vtkMultiBlockDataSet": "vtm", "vtkPartitionedDataSetCollection": "vtpc"}

// pieceFiles returns the files that an index names. A process without cells leaves a piece without a file.
func (d *document) pieceFiles(kind, path string) (files []string) {
	list := d.root.Child(kind)
	for _, e := range slices.Concat(list.All("Piece"), list.All("DataSet")) {
		name := cmp.Or(e.Attribute("Source"), e.Attribute("file"))
		if name != "" {
			files = append(files, source.Beside(path, name))
		}
	}
	return files
}

// readIndex reads a .pvtu file or the like, and the pieces that it names.
func (d *document) readIndex(ctx context.Context, kind, path string) (*mesh.Mesh, error) {
	l := newLoader(ctx, d.unwanted)
	pieces, err := l.readAll(d.pieceFiles(kind, path), gridLevel)
	if err != nil {
		return nil, err
	}
	return l.join(indexFormat(kind), pieces, assemble.Pieces)
}

// A block is the files that hold the pieces of one mesh. Its cells make a group, unless it has no name.
type block struct {
	name  string
	files []string
}

// blocksIn lists the blocks in and below e, each with the innermost name that it has.
func blocksIn(e *element, name, path string) (blocks []block) {
	name = cmp.Or(e.Attribute("name"), name)
	if file := e.Attribute("file"); file != "" {
		blocks = append(blocks, block{name, []string{source.Beside(path, file)}})
	}
	for _, child := range e.Children {
		blocks = append(blocks, blocksIn(child, name, path)...)
	}
	if len(blocks) == 0 || e.Name != "Piece" && e.Name != "Partitions" {
		return blocks
	}
	whole := block{name: cmp.Or(name, blocks[0].name)}
	for _, b := range blocks {
		whole.files = append(whole.files, b.files...)
	}
	return []block{whole}
}

// readBlocks reads a .vtm or .vtpc file.
func (d *document) readBlocks(ctx context.Context, kind, path string) (*mesh.Mesh, error) {
	l := newLoader(ctx, d.unwanted)
	var meshes []*mesh.Mesh
	for _, e := range d.root.All(kind) {
		for _, b := range blocksIn(e, "", path) {
			pieces, err := l.readAll(b.files, indexLevel)
			if err != nil {
				return nil, err
			}
			m, err := assemble.Partitions(pieces)
			if err != nil {
				return nil, err
			}
			vtkcell.SetLattice(m, nil) // Each block has a lattice of its own.
			if b.name != "" {
				assemble.Label(m, b.name)
			}
			meshes = append(meshes, m)
		}
	}
	return l.join(compositeFormats[kind], meshes, assemble.Blocks)
}

// A loader reads the files that make one mesh, each at most once.
type loader struct {
	ctx      context.Context
	unwanted source.Unwanted
	sources  map[string]bool
}

func newLoader(ctx context.Context, unwanted source.Unwanted) *loader {
	return &loader{ctx, unwanted, map[string]bool{}}
}

func (l *loader) readAll(paths []string, most level) ([]*mesh.Mesh, error) {
	meshes := make([]*mesh.Mesh, len(paths))
	for i, path := range paths {
		m, err := l.read(path, most)
		if _, named := errors.AsType[*fs.PathError](err); named {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, file := range append(m.Sources, path) {
			if l.sources[file] {
				return nil, fmt.Errorf("%s is named twice as a part of one mesh", file)
			}
			l.sources[file] = true
		}
		meshes[i] = m
	}
	return meshes, nil
}

func (l *loader) read(path string, most level) (*mesh.Mesh, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	f, err := source.Open(l.ctx, path)
	if err != nil {
		return nil, err
	}
	if !Detect(f) {
		return nil, errors.New("it is not a VTK file")
	}
	f.Unwanted = l.unwanted
	s, err := open(l.ctx, f, most)
	if err != nil {
		return nil, err
	}
	m, err := s.Step(0)
	if err != nil {
		return nil, err
	}
	return m, m.Validate()
}

// A joinFunc is [assemble.Pieces] or [assemble.Blocks].
type joinFunc func(parts []*mesh.Mesh) (*mesh.Mesh, error)

// join makes the mesh of a file in the given format from all that has been read.
func (l *loader) join(format string, parts []*mesh.Mesh, by joinFunc) (*mesh.Mesh, error) {
	if len(parts) == 0 {
		return nil, errors.New("the file names no pieces")
	}
	m, err := by(parts)
	if err != nil {
		return nil, err
	}
	m.Format, m.Sources = format, slices.Sorted(maps.Keys(l.sources))
	return m, nil
}
