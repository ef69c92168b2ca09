// Package gmsh writes Gmsh's msh format, versions 4.1 and 2.2, ASCII and binary.
package gmsh

import (
	"bufio"
	"cmp"
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
)

// Options choose the kind of file. The zero value is version 4.1 in ASCII, as Gmsh saves it.
type Options struct {
	// Version is "4.1" or "2.2".
	Version string
	Binary  bool
}

// A writer is a mesh made ready for the format.
type writer struct {
	encoder
	// old tells that the version is 2.2.
	old   bool
	m     *mesh.Mesh
	notes []string
	// dataCells is the number of cells that the fields cover. The rest stand for points of groups.
	dataCells int

	nodeTags, cellTags []int64
	// lastTag is the highest of cellTags.
	lastTag int64
	groups  []group
	// owner gives the position of each cell's entity in entities.
	entities []entity
	owner    []int32
}

// Write adds the file path, which holds the valid mesh m, to the set. The notes name what it cannot hold.
func Write(set *stage.Set, path string, m *mesh.Mesh, opt Options) (notes []string, err error) {
	version := cmp.Or(opt.Version, "4.1")
	if version != "4.1" && version != "2.2" {
		return nil, fmt.Errorf("%s: msh version %q cannot be written; choose 4.1 or 2.2", path, version)
	}
	w := &writer{encoder: encoder{binary: opt.Binary}, old: version == "2.2", m: m}
	if err := w.fit(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	w.findEntities()
	w.nodeTags, _ = w.tags("point", w.m.PointIDs, w.m.NumPoints())
	w.cellTags, w.lastTag = w.tags("cell", w.m.CellIDs, w.m.NumCells())
	err = set.Write(path, func(out *bufio.Writer) error {
		w.out = out
		w.writeHeader(version)
		if w.old {
			w.writeNodeList()
			w.writeElementList()
		} else {
			w.writeEntities()
			w.writeNodeBlock()
			w.writeElementBlocks()
		}
		w.writePeriodic()
		w.writeFields()
		w.flush()
		return w.err
	})
	return w.notes, err
}

func (w *writer) note(format string, args ...any) {
	w.notes = append(w.notes, fmt.Sprintf(format, args...))
}

func (w *writer) writeHeader(version string) {
	w.section("MeshFormat", func() {
		if w.binary {
			w.line("%s 1 8", version)
			w.ints(1)
		} else {
			w.line("%s 0 8", version)
		}
	})
	named := w.namedGroups()
	if len(named) == 0 {
		return
	}
	w.line("$PhysicalNames\n%d", len(named))
	for _, g := range named {
		w.line(`%d %d "%s"`, g.dimension, g.tag, g.name)
	}
	w.line("$EndPhysicalNames")
}
