package hdf5test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Describe spells out the cells, groups and fields of a small mesh, one kind to a line.
func Describe(m *mesh.Mesh) string {
	var cells, groups []string
	for c, t := range m.Types {
		cells = append(cells, fmt.Sprint(t.String(), m.Cell(c)))
	}
	for _, g := range m.Groups {
		if g.Points != nil {
			groups = append(groups, fmt.Sprintf("%s points%v", g.Name, g.Points))
		} else {
			groups = append(groups, fmt.Sprintf("%s %dd%v", g.Name, g.Dimension, g.Cells))
		}
	}
	lines := []string{strings.Join(cells, " ")}
	parts := map[string][]string{"groups": groups}
	byKind := map[string][]mesh.Field{
		"point": m.PointFields, "cell": m.CellFields, "corner": m.CornerFields, "global": m.GlobalFields,
	}
	for kind, fields := range byKind {
		for _, f := range fields {
			values := fmt.Sprint("f", f.Values)
			if f.Ints != nil {
				values = fmt.Sprint("i", f.Ints)
			}
			parts[kind] = append(parts[kind], fmt.Sprintf("%s/%d %s", f.Name, f.Components, values))
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(parts)) {
		if parts[kind] != nil {
			lines = append(lines, kind+": "+strings.Join(parts[kind], ", "))
		}
	}
	return strings.Join(lines, "\n")
}

// Expect fails the test unless [Describe] gives these lines.
func Expect(t testing.TB, m *mesh.Mesh, lines ...string) {
	t.Helper()
	got, want := Describe(m), strings.Join(lines, "\n")
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// Refuses fails the test unless err mentions want.
func Refuses(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// Volume returns the signed volume between the corners of a solid cell.
func Volume(m *mesh.Mesh, c int) (volume float64) {
	faces := slices.Clone(m.Faces[c])
	for _, corners := range m.Types[c].Faces() {
		var face []int32
		for _, k := range corners {
			face = append(face, m.Cell(c)[k])
		}
		faces = append(faces, face)
	}
	arm := func(p int32) r3.Vec { return r3.Sub(submesh.Point(m.Points, p), submesh.Point(m.Points, m.Cell(c)[0])) }
	for _, face := range faces {
		for i := 2; i < len(face); i++ {
			volume += r3.Dot(arm(face[0]), r3.Cross(arm(face[i-1]), arm(face[i]))) / 6
		}
	}
	return volume
}

// Exercise loads the opening steps of a series, as a fuzz target's last act. Errors are fine.
func Exercise(s *mesh.Series, err error) {
	for i := 0; err == nil && i < min(s.Len(), 4); i++ {
		_, _ = s.Step(i)
	}
}
