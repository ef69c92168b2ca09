//go:build interop

package formats_test

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh/mshtest"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropCorpusAgreesWithGmsh(t *testing.T) {
	// Gmsh reads neither binary 4.0, for which a twin holds the same mesh, nor a data size of 4.
	twins := map[string]string{"gmsh-3d-binary.msh4": "gmsh-3d-binary-64.msh"}
	var ours, theirs []string
	for _, s := range testenv.Corpus(t, "msh") {
		if dir, name := filepath.Split(s.Path); name != "gmsh-3d-binary-32.msh" {
			// Gmsh would move periodic nodes onto the images of their partners.
			content := string(testenv.Must(os.ReadFile(dir + cmp.Or(twins[name], name))))
			content = strings.NewReplacer("$Periodic", "$Unused", "$EndPeriodic", "$EndUnused").Replace(content)
			ours, theirs = append(ours, s.Path), append(theirs, testenv.WriteFile(t, name+".msh", content))
		}
	}
	for i, model := range mshtest.Open(t, theirs...) {
		if strings.Contains(ours[i], "piece_of_cake") {
			// Gmsh takes the tags that a cut between partitions repeats for groups of the cut's own dimension.
			model.Groups = slices.DeleteFunc(model.Groups, func(g mshtest.Group) bool { return g.Tag > g.Dimension+1 })
		}
		model.Agrees(t, testenv.Must(formats.Read(ours[i])), 0)
	}
}

func TestInteropCorpusAgreesWithVTK(t *testing.T) {
	args := []string{"testdata/surfaces.py"}
	for _, s := range testenv.Corpus(t, "STL", "OBJ", "PLY") {
		if len(s.Cells) > 0 {
			args = append(args, s.Path)
		}
	}
	var surfaces []struct{ Points, Normals, Texture, Solids []float64 }
	if err := json.Unmarshal([]byte(testenv.Python(t, args...)), &surfaces); err != nil {
		t.Fatal(err)
	}
	for i, want := range surfaces {
		m := testenv.Must(formats.Read(args[i+1]))
		var solids []float64
		for k, g := range m.Groups {
			solids = append(solids, slices.Repeat([]float64{float64(k)}, len(g.Cells))...)
		}
		m.PointFields = append(m.PointFields, mesh.Field{Name: "points", Components: 3, Values: m.Points})
		for name, pair := range map[string][2][]float64{
			"points":  {atCorners(m, "points"), want.Points},
			"normals": {atCorners(m, "normal", "nx", "ny", "nz"), want.Normals},
			"texture": {atCorners(m, "texture", "s", "t"), want.Texture},
			"solids":  {solids, want.Solids},
		} {
			// VTK reads in single precision.
			if len(pair[1]) > 0 && !floats.EqualApprox(pair[0], pair[1], 1e-7) {
				t.Errorf("%s: the %s differ", args[i+1], name)
			}
		}
	}
}

// atCorners interleaves the named point and corner fields at each node of each cell.
func atCorners(m *mesh.Mesh, names ...string) (values []float64) {
	for corner, node := range m.Nodes {
		for k, f := range slices.Concat(m.PointFields, m.CornerFields) {
			i := corner
			if k < len(m.PointFields) {
				i = int(node)
			}
			if slices.Contains(names, f.Name) {
				values = append(values, f.Values[i*f.Components:][:f.Components]...)
			}
		}
	}
	return values
}
