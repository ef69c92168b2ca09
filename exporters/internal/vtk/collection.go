// Package vtk writes legacy VTK files, and ParaView's collections of .vtu files.
package vtk

import (
	"bufio"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/vtu"
)

// WriteSeries adds the .pvd file path, and a .vtu file for each step in the folder NAME_steps beside it.
func WriteSeries(ctx context.Context, set *stage.Set, path string, s *mesh.Series, opt vtu.Options) ([]string, error) {
	c := newCollection(set, path, "Collection", "step", opt)
	times, notes := vtkcell.DistinctTimes(s.Times)
	c.notes = notes
	for i := range s.Len() {
		m, err := s.Step(i)
		if err != nil {
			return nil, err
		}
		time := 0.0
		if len(times) > 0 {
			time = times[i]
		}
		if err := c.add(ctx, m, fmt.Sprintf(`timestep="%v" part="0"`, time)); err != nil {
			return nil, err
		}
	}
	return c.notes, c.finish()
}

// A Block is a named part of a .vtm file.
type Block struct {
	Name string
	Mesh *mesh.Mesh
}

// WriteBlocks adds the .vtm file path, and a .vtu file for each block in the folder NAME_blocks beside it.
func WriteBlocks(ctx context.Context, set *stage.Set, path string, blocks []Block, opt vtu.Options) ([]string, error) {
	c, taken := newCollection(set, path, "vtkMultiBlockDataSet", "block", opt), vtkcell.Names{}
	for i, b := range blocks {
		name := taken.Unique(vtkcell.Clean(b.Name, ""))
		if name != b.Name {
			c.notes = append(c.notes, fmt.Sprintf("block %q is written as %q", b.Name, name))
		}
		if err := c.add(ctx, b.Mesh, fmt.Sprintf(`index="%d" name=%s`, i, vtu.Quote(name))); err != nil {
			return nil, err
		}
	}
	return c.notes, c.finish()
}

// A collection is an XML file that lists .vtu files in a folder of their own.
type collection struct {
	set                          *stage.Set
	path, fileType, item, folder string
	opt                          vtu.Options
	entries, notes               []string
}

func newCollection(set *stage.Set, path, fileType, item string, opt vtu.Options) *collection {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	folder := vtkcell.Clean(stem, "") + "_" + item + "s"
	return &collection{set: set, path: path, fileType: fileType, item: item, folder: folder, opt: opt}
}

func (c *collection) add(ctx context.Context, m *mesh.Mesh, attributes string) error {
	home, _ := filepath.Split(c.path) // Cleaning the path would take ".." back through a link.
	dir, name := home+c.folder, fmt.Sprintf("%s_%04d.vtu", c.item, len(c.entries))
	if err := c.set.Mkdir(dir); err != nil {
		return err
	}
	notes, err := vtu.Write(ctx, c.set, dir+string(filepath.Separator)+name, m, c.opt)
	c.notes = append(c.notes, notes...)
	c.entries = append(c.entries, fmt.Sprintf("  <DataSet %s file=%s/>\n", attributes, vtu.Quote(c.folder+"/"+name)))
	return err
}

func (c *collection) finish() error {
	return c.set.Write(c.path, func(w *bufio.Writer) error {
		vtu.Open(w, c.fileType, "")
		fmt.Fprintf(w, "<%s>\n%s</%[1]s>\n</VTKFile>\n", c.fileType, strings.Join(c.entries, ""))
		return nil
	})
}
