package fields

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/spell"
)

// usualLabels names the components of a symmetric matrix, by their number.
var usualLabels = map[int][]string{3: {"xx", "yy", "xy"}, 4: VTKOrder[:4:4], 6: VTKOrder}

// nodalNames are what CalculiX, I-DEAS and Code_Aster call the forces, and the flows of heat, at nodes.
// Code_Aster puts the name of the result before its own.
var (
	nodalNames   = []string{"FORC", "FORCI", "RFL", "reaction_force", "reaction_force_re", "reaction_force_im"}
	nodalEndings = []string{"FORC_NODA", "REAC_NODA"}
)

// listNames are those of colors and texture coordinates, which are no vectors.
var listNames = []string{"color", "colors", "colour", "colours", "rgb", "rgba", "texture", "tcoords", "uv"}

// lists returns the point, cell and corner fields of m, in lists that are its own.
func lists(m *mesh.Mesh) []*[]mesh.Field {
	all := []*[]mesh.Field{&m.PointFields, &m.CellFields, &m.CornerFields}
	for _, list := range all {
		*list = slices.Clone(*list)
	}
	return all
}

func index(list []mesh.Field, name string) int {
	return slices.IndexFunc(list, func(f mesh.Field) bool { return f.Name == name })
}

// Interpret adds to a mesh that was just read what its solver's habits tell, whatever format they came in.
// It changes none of the arrays and lists that m shares.
func Interpret(m *mesh.Mesh) {
	m.Notes = slices.Clip(m.Notes)
	fromOpenGeoSys := index(m.GlobalFields, "OGS_VERSION") >= 0
	for _, list := range lists(m) {
		for i := range *list {
			f := &(*list)[i]
			if slices.Contains(listNames, strings.ToLower(f.Name)) && f.Meaning().Guessed {
				f.Kind = mesh.List
			}
			if fromOpenGeoSys && f.Components == 4 && f.Labels == nil && f.Meaning().Guessed {
				f.Labels = usualLabels[4]
			}
			hasEnding := func(ending string) bool { return strings.HasSuffix(f.Name, ending) }
			if list == &m.PointFields && (slices.Contains(nodalNames, f.Name) ||
				slices.ContainsFunc(nodalEndings, hasEnding)) {
				f.Nodal = true
			}
		}
		m.Notes = append(m.Notes, tellApart(*list)...)
		*list = withMotions(*list)
	}
}

// tellApart gives a number to each field that has the name of an earlier one, since no formula could read it.
func tellApart(list []mesh.Field) (notes []string) {
	taken, repeats := map[string]bool{}, map[string]int{}
	for _, f := range list {
		taken[f.Name] = true
	}
	for i, f := range list {
		repeats[f.Name]++
		if repeats[f.Name] == 1 {
			continue
		}
		for ; taken[list[i].Name]; repeats[f.Name]++ {
			list[i].Name = fmt.Sprintf("%s_%d", f.Name, repeats[f.Name])
		}
		taken[list[i].Name] = true
		repeats[f.Name]--
		notes = append(notes, fmt.Sprintf("a further field named %q is read as %q", f.Name, list[i].Name))
	}
	return notes
}

// withMotions adds the two vectors in each list of degrees of freedom, unless their names are taken.
func withMotions(list []mesh.Field) []mesh.Field {
	for _, f := range list {
		translation, rotation, ok := f.Motion()
		suffixes := []string{"_translation", "_rotation"}
		if f.Nodal {
			suffixes = []string{"_force", "_moment"}
		}
		for k, from := range [][3]int{translation, rotation} {
			if !ok || slices.Max(from[:]) < 0 {
				continue
			}
			part := Arrange(f, from[:]...)
			part.Name, part.Labels, part.Roles = f.Name+suffixes[k], []string{"x", "y", "z"}, nil
			part.Kind = mesh.Vector
			if at := index(list, part.Name); at < 0 {
				list = append(list, part)
			} else if f.Nodal {
				list[at].Nodal = true
			}
		}
	}
	return list
}

// A Declaration says what a field is, whatever its file says.
type Declaration struct {
	Name string
	// One of these is set.
	kind   mesh.Kind
	labels []string
	nodal  bool
}

// Parse reads NAME=KIND, where KIND is a kind, "nodal", or labels with commas between.
func Parse(setting string) (Declaration, error) {
	at := strings.LastIndex(setting, "=")
	if at < 1 {
		return Declaration{}, fmt.Errorf("%q is not of the form NAME=KIND", setting)
	}
	d, word := Declaration{Name: strings.TrimSpace(setting[:at])}, strings.TrimSpace(setting[at+1:])
	kinds := []string{"vector", "symmetric", "matrix", "list", "nodal"}
	switch {
	case word == "nodal":
		d.nodal = true
	case slices.Contains(kinds, word):
		d.kind = mesh.Kind(word)
	case !strings.Contains(word, ","):
		return d, fmt.Errorf("%w; or give labels, such as xx,yy,zz,xy", spell.Unknown("kind", word, kinds))
	default:
		for label := range strings.SplitSeq(word, ",") {
			label = strings.TrimSpace(label)
			if label == "" || slices.Contains(d.labels, label) {
				return d, fmt.Errorf("in %q, a label is empty or repeated", setting)
			}
			d.labels = append(d.labels, label)
		}
	}
	return d, nil
}

// Apply returns m with the declaration on each field of its name, and whether there is any.
func (d Declaration) Apply(m *mesh.Mesh) (_ *mesh.Mesh, found bool, err error) {
	out := *m
	for _, list := range lists(&out) {
		at := index(*list, d.Name)
		if at < 0 {
			continue
		}
		if (*list)[at], err = d.declare((*list)[at]); err != nil {
			return nil, true, err
		}
		*list, found = withMotions(*list), true
	}
	return &out, found, nil
}

// declare states the kind by labels too where it can, since they are what most formats keep.
func (d Declaration) declare(f mesh.Field) (mesh.Field, error) {
	n := f.Components
	switch {
	case d.nodal:
		f.Nodal = true
		return f, nil
	case d.labels != nil && len(d.labels) != n:
		return f, fmt.Errorf("%q has %d components, and %d labels are given", f.Name, n, len(d.labels))
	case d.kind == f.Meaning().Kind && f.Labels != nil:
		f.Kind = d.kind
		return f, nil
	}
	old := f.Labels
	f.Kind, f.Labels = d.kind, d.labels
	switch {
	case d.kind == mesh.List:
		f.Labels = old
	case d.kind == mesh.Vector && n <= 3:
		f.Labels = []string{"x", "y", "z"}[:n:n]
	case d.kind == mesh.Symmetric:
		f.Labels = usualLabels[n]
	}
	// A role would overrule the labels, here or in the next reader.
	f.Roles = slices.DeleteFunc(slices.Clone(f.Roles), func(role string) bool {
		return role == "TCoords" || d.kind != mesh.Vector && (role == "Vectors" || role == "Normals") ||
			role == "Tensors" && d.kind != mesh.Symmetric && d.kind != mesh.Matrix
	})
	if d.kind != "" && f.Meaning().Kind != d.kind {
		return f, fmt.Errorf("%q has %d components, which do not make the kind %s", f.Name, n, d.kind)
	}
	return f, nil
}
