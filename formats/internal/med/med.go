// Package med reads the MED format of Salome and Code_Aster, versions 2.2 to 4.
package med

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/text"
)

// Is reports whether the file is MED.
func Is(root hdf5.Node) bool {
	return root.Child("ENS_MAA").Exists() || root.Child("INFOS_GENERALES").Exists()
}

// A File is the table of contents of a MED file. It holds paths, and no open file.
type File struct {
	format  string
	meshes  []meshEntry
	stepIDs []stepID
	// Unwanted has the fields that are left out.
	Unwanted source.Unwanted
}

// A meshEntry lists what there is of one mesh.
type meshEntry struct {
	link   string
	states []state
	fields []fieldEntry
	// latest is what a step read last of the mesh itself, for the steps that have the same state.
	latest *atomic.Pointer[geometry]
}

// A state is the group that holds a mesh at some step, or what has changed in it.
type state struct {
	stepID
	path string
}

// Scan lists the named mesh, or every mesh if name is empty, with its fields and time steps.
func Scan(root hdf5.Node, name string) (f *File, err error) {
	f = new(File)
	if f.format, err = formatOf(root.Child("INFOS_GENERALES")); err != nil {
		return nil, err
	}
	meshes, err := choose(root.Child("ENS_MAA"), name)
	if err != nil {
		return nil, err
	}
	fields, err := scanFields(root.Child("CHA"))
	if err != nil {
		return nil, err
	}
	for _, n := range meshes {
		states, err := scanStates(n)
		if err != nil {
			return nil, err
		}
		f.meshes = append(f.meshes, meshEntry{n.Name(), states, fields[clean(n.Name())], new(atomic.Pointer[geometry])})
	}
	return f, f.listStepIDs()
}

func formatOf(info hdf5.Node) (string, error) {
	if !info.Has("MAJ") {
		return "MED", nil
	}
	major, majorErr := info.Int("MAJ")
	minor, minorErr := info.Int("MIN")
	release, releaseErr := optionalInt(info, "REL", 0)
	if err := cmp.Or(majorErr, minorErr, releaseErr); err != nil {
		return "", err
	} else if major < 2 || major == 2 && minor < 2 {
		return "", source.Unsupportedf("MED %d.%d is older than 2.2, and cannot be read", major, minor)
	}
	return fmt.Sprintf("MED %d.%d.%d", major, minor, release), nil
}

func choose(group hdf5.Node, name string) ([]hdf5.Node, error) {
	meshes, err := group.Members()
	if err != nil {
		return nil, err
	} else if len(meshes) == 0 {
		return nil, source.Unsupportedf("the MED file holds no mesh")
	} else if name == "" {
		return meshes, nil
	}
	var names []string
	for _, n := range meshes {
		names = append(names, clean(n.Name()))
		if clean(n.Name()) == name {
			return []hdf5.Node{n}, nil
		}
	}
	return nil, source.Unsupportedf("there is no mesh named %q; the file has %q", name, names)
}

// scanStates lists a mesh's states in order. MED 2 has one, in the mesh's own group.
func scanStates(n hdf5.Node) ([]state, error) {
	if kind, err := optionalInt(n, "TYP", 0); err != nil {
		return nil, err
	} else if kind != 0 {
		return nil, source.Unsupportedf("%s: is a structured grid; of MED, unstructured meshes can be read", n.Path)
	} else if n.Child("NOE").Exists() {
		return []state{{timeless, n.Path}}, nil
	}
	members, err := n.Members()
	var states []state
	for _, member := range members {
		if !member.Child("NOE").Exists() && !member.Child("MAI").Exists() {
			continue
		}
		at, err := stepIDOf(member)
		if err != nil {
			return nil, err
		}
		states = append(states, state{at, member.Path})
	}
	if err == nil && states == nil {
		err = n.Errorf("has no nodes")
	}
	slices.SortStableFunc(states, func(a, b state) int { return a.compare(b.stepID) })
	return states, err
}

// Step reads one time step. Several meshes are put side by side, each as a group.
func (f *File) Step(ctx context.Context, root hdf5.Node, step int) (*mesh.Mesh, error) {
	parts := make([]*mesh.Mesh, len(f.meshes))
	var names []string
	for i, entry := range f.meshes {
		isUnwanted := func(field fieldEntry) bool { return f.Unwanted.Has(field.Name) }
		entry.fields = slices.DeleteFunc(slices.Clone(entry.fields), isUnwanted)
		r := reader{ctx: ctx, root: root, entry: entry, at: f.stepIDs[step], Mesh: new(mesh.Mesh)}
		if err := r.read(len(f.stepIDs) > 1); err != nil {
			return nil, err
		}
		parts[i], names = r.Mesh, append(names, clean(entry.link))
		if len(parts) > 1 {
			assemble.Label(r.Mesh, names[i])
		}
	}
	m, err := assemble.Join(parts)
	if err != nil {
		return nil, err
	}
	m.Format = f.format
	if len(parts) > 1 {
		assemble.Notef(m, "the file holds the meshes %q, which are read side by side as groups; "+
			"Options.Mesh NAME reads one", names)
	}
	return m, nil
}

// clean strips the padding from a name.
func clean(name string) string {
	name, _, _ = strings.Cut(name, "\x00")
	return text.String([]byte(strings.TrimRight(name, " ")))
}

// cut splits text into n names of a fixed width.
func cut(names string, width, n int) []string {
	list := make([]string, n)
	for i := range list {
		list[i] = clean(names[min(i*width, len(names)):min((i+1)*width, len(names))])
	}
	return list
}

func optionalInt(n hdf5.Node, attribute string, otherwise int) (int, error) {
	if !n.Has(attribute) {
		return otherwise, nil
	}
	return n.Int(attribute)
}

// optionalText returns an attribute with its padding, or "" if there is none that is text.
func optionalText(n hdf5.Node, attribute string) string {
	s, _ := n.Text(attribute)
	return s
}
