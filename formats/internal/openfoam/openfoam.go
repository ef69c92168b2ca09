// Package openfoam reads the cases of OpenFOAM, undivided or decomposed. It runs none of the code that they may hold.
package openfoam

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/spell"
)

// defaultRegion is OpenFOAM's name for the region that has no folder of its own.
const defaultRegion = "region0"

var foamFile = regexp.MustCompile(`(?m)^FoamFile\s*\{`)

// Detect reports whether f is the folder of a case, a file that marks one, or any file that OpenFOAM writes.
// The mark is empty, so only its name can tell.
func Detect(f *source.File) bool {
	if !f.IsFolder {
		return isMark(f) || foamFile.Match(f.Text[:min(len(f.Text), 2048)])
	}
	folders, _ := undivided(f).list()
	return slices.Contains(folders, "constant") || slices.ContainsFunc(folders, processorFolder.MatchString)
}

func isMark(f *source.File) bool {
	extension := strings.ToLower(filepath.Ext(f.Path))
	return len(f.Text) < 256 && (extension == ".foam" || extension == ".openfoam")
}

// caseOf returns the folder of the case that f stands for.
func caseOf(f *source.File) (*source.File, error) {
	switch {
	case f.IsFolder:
		return f, nil
	case f.Path == "":
		return nil, source.ErrStream
	case isMark(f):
		return source.Folder(filepath.Dir(f.Path)), nil
	case filepath.Base(f.Path) == "controlDict":
		return source.Folder(filepath.Join(filepath.Dir(f.Path), "..")), nil
	}
	return nil, source.Unsupportedf("it is one file of an OpenFOAM case; name the case's folder, or a .foam in that")
}

// Open reads a case, or one region of it. Where it is decomposed, the processors' folders are read if
// they have a time or a mesh that is not reconstructed.
func Open(ctx context.Context, f *source.File, region string) (*mesh.Series, error) {
	root, err := caseOf(f)
	if err != nil {
		return nil, err
	}
	root.Unwanted = f.Unwanted
	whole := undivided(root)
	parts, err := decomposed(root)
	if err != nil {
		return nil, err
	}
	layouts := []*layout{whole}
	switch {
	case parts == nil || !parts.hasMesh("") && len(parts.regions()) == 0:
	case !whole.hasMesh("") && len(whole.regions()) == 0:
		layouts = []*layout{parts}
	case len(whole.times) == 0 || slices.ContainsFunc(parts.times, func(t timeFolder) bool { return !whole.has(t) }):
		layouts = []*layout{parts, whole}
	}
	chosen, notes, err := chooseRegions(layouts[0], region)
	if err != nil {
		return nil, err
	}
	var steps []step
	for _, l := range layouts {
		regions := newRegions(l, chosen)
		for _, t := range l.times {
			if l == layouts[0] || !layouts[0].has(t) {
				steps = append(steps, step{t, regions})
			}
		}
	}
	if steps == nil {
		steps = []step{{constant, newRegions(layouts[0], chosen)}}
	}
	return series(ctx, steps, notes)
}

// Processors returns the series of each processor of a decomposed case, and the folders that it reads.
func Processors(ctx context.Context, f *source.File, name string) (all []*mesh.Series, folders [][]string, err error) {
	root, err := caseOf(f)
	if err != nil {
		return nil, nil, err
	}
	root.Unwanted = f.Unwanted
	l, err := decomposed(root)
	if err != nil {
		return nil, nil, err
	} else if l == nil {
		return nil, nil, source.Unsupportedf("the case is not decomposed: it has no folder processor0")
	}
	chosen, notes, err := chooseRegions(l, name)
	if err != nil {
		return nil, nil, err
	}
	times, shared := l.times, newRegions(l, chosen)
	if times == nil {
		times = []timeFolder{constant}
	}
	// The series share what is kept between steps, so that only one processor's mesh stays in memory.
	for rank, own := range l.processors {
		var regions []*region
		for _, r := range shared {
			alone := *r
			alone.ranks = []int{rank}
			regions = append(regions, &alone)
		}
		var steps []step
		read := []string{filepath.Join(root.Path, own.folder)}
		for _, t := range times {
			steps, read = append(steps, step{t, regions}), append(read, filepath.Join(read[0], t.name))
		}
		s, err := series(ctx, steps, notes)
		if err != nil {
			return nil, nil, err
		}
		all, folders = append(all, s), append(folders, read)
	}
	return all, folders, nil
}

// chooseRegions returns the named region, or else those that make the case.
func chooseRegions(l *layout, name string) (chosen, notes []string, err error) {
	named := l.regions()
	switch {
	case len(named) == 0 && !l.hasMesh(""):
		return nil, nil, errors.New("the OpenFOAM case has no constant/polyMesh; make its mesh, as with blockMesh")
	case name == defaultRegion && l.hasMesh(""), name == "" && len(named) == 0:
		return []string{""}, nil, nil
	case slices.Contains(named, name):
		return []string{name}, nil, nil
	case name != "":
		if l.hasMesh("") {
			named = append(named, defaultRegion)
		}
		return nil, nil, source.Unsupportedf("Options.Mesh: %w", spell.Unknown("region", name, named))
	case !l.hasMesh(""):
		return named, nil, nil
	}
	// The default region is either one more, or the mesh that the others were cut from, which has no results.
	_, err = os.Stat(filepath.Join(l.root.Path, "constant", "regionProperties"))
	isSplit := err == nil
	if len(l.times) > 0 {
		_, files := l.list(l.times[len(l.times)-1].name)
		isSplit = isSplit || len(files) == 0
	}
	if isSplit {
		return named, []string{"the regions are read, and not the mesh of the whole case; Options.Mesh " +
			defaultRegion + " reads that"}, nil
	}
	return []string{""}, []string{"the case has other regions, which Options.Mesh reads: " +
		strings.Join(named, ", ")}, nil
}

// A step is a time of some regions.
type step struct {
	timeFolder
	regions []*region
}

func series(ctx context.Context, steps []step, notes []string) (*mesh.Series, error) {
	slices.SortStableFunc(steps, func(a, b step) int { return byTime(a.timeFolder, b.timeFolder) })
	s := &mesh.Series{Step: func(i int) (*mesh.Mesh, error) {
		m, err := steps[i].read(ctx)
		if err != nil {
			return nil, err
		}
		m.Notes = append(m.Notes, notes...)
		return m, nil
	}}
	for _, step := range steps {
		if step.timeFolder != constant {
			s.Times = append(s.Times, step.time)
		}
	}
	return s, limits.AtMost("time steps", len(steps), limits.MaxSteps)
}

// read puts the regions side by side. Each is a group, and a name that several use also comes as REGION/NAME.
func (s step) read(ctx context.Context) (*mesh.Mesh, error) {
	var meshes []*mesh.Mesh
	var sources []string
	uses := map[string]int{}
	for _, region := range s.regions {
		r := &reader{region: region, ctx: ctx, time: s.timeFolder}
		m, err := r.read()
		if err != nil || len(s.regions) == 1 {
			return m, err
		}
		for _, name := range r.groupNames() {
			uses[name]++
		}
		meshes, sources = append(meshes, m), append(sources, m.Sources...)
	}
	for i, m := range meshes {
		name := s.regions[i].name
		for _, g := range m.Groups {
			if uses[g.Name] > 1 {
				g.Name = name + "/" + g.Name
				m.Groups = append(m.Groups, g)
			}
		}
		solids := slices.IndexFunc(m.Types, func(t mesh.CellType) bool { return t.Dimension() < 3 })
		if solids < 0 {
			solids = m.NumCells()
		}
		assemble.AddSorted(m, name, 0, assemble.Range(0, solids))
		m.PointIDs = nil // Each region numbers its own.
	}
	m, err := assemble.Join(meshes)
	if err != nil {
		return nil, err
	}
	m.Format, m.Sources = meshes[0].Format, sources
	return m, nil
}
