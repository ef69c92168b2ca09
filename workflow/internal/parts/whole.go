package parts

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// Whole returns the source that has all the parts side by side, if the path names numbered files or decomposed Exodus.
// Any other source is whole already, and is returned as it is.
func Whole(ctx context.Context, src pipeline.Source, opt pipeline.Options) (pipeline.Source, error) {
	files, err := filesOf(src)
	if err != nil || files == nil {
		return src, err
	}
	s := &split{pattern: src.Path, files: files, opt: pipeline.Options{Read: opt.Decoding(), EveryStep: true}}
	inputs, names := make([]*pipeline.Input, len(files)), make([]string, len(files))
	for i := range inputs {
		if inputs[i], err = s.open(ctx, i); err != nil {
			return src, err
		}
		if !slices.Equal(inputs[i].Series.Times, inputs[0].Series.Times) {
			return src, fmt.Errorf("%s does not have the time steps of the other parts", files[i])
		}
		names[i] = fmt.Sprint("\x00part ", i)
	}
	src.Series = &mesh.Series{Times: inputs[0].Series.Times, Step: func(step int) (*mesh.Mesh, error) {
		meshes := make([]*mesh.Mesh, len(inputs))
		for i, in := range inputs {
			if meshes[i], err = in.Series.Step(step); err != nil {
				return nil, err
			}
		}
		m, err := edit.Merge(meshes, names)
		if err != nil {
			return nil, err
		}
		// What merging adds and tells is about meshes that are distinct.
		m.Groups = slices.DeleteFunc(m.Groups, func(g mesh.Group) bool { return slices.Contains(names, g.Name) })
		m.Notes, m.GlobalFields, m.Sources = meshes[0].Notes, meshes[0].GlobalFields, slices.Concat(m.Sources, files)
		return m, nil
	}}
	return src, nil
}

// filesOf lists the parts that a source names, or is nil.
func filesOf(src pipeline.Source) ([]string, error) {
	_, missing := os.Stat(src.Path)
	switch {
	case src.Series != nil, missing == nil && !member.MatchString(filepath.Base(src.Path)):
		return nil, nil
	case missing != nil && verb.MatchString(filepath.Base(src.Path)):
		return list(src.Path)
	}
	return decomposed(src.Path)
}
