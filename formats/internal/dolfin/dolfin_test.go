package dolfin

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var decode readtest.Reader = func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	r, err := read(ctx, data)
	if err != nil {
		return nil, err
	}
	r.addMarkers()
	return r.Mesh, nil
}

const (
	opening = `<?xml version="1.0"?>
<!-- <mesh> in a comment -->
<dolfin xmlns:dolfin="http://fenicsproject.org">
  <mesh celltype="triangle" dim="2">
    <vertices size="4">
      <vertex index="1" x="1" y="0"/>
      <vertex y='0' x = "0" index="0" ></vertex>
      <vertex index="2" x="1" y="1" z="4" />
      <vertex index="3" x="0" y="1e0" />
    </vertices>
    <cells size="2">
      <triangle index="0" v0="2" v1="0" v2="1"/>
      <triangle index="1" v0="0" v1="2" v2="3"/>
    </cells>
`
	closing = "</mesh>\n</dolfin>\n"
	square  = opening + `<domains>
<mesh_value_collection type="uint" dim="1" size="3">
  <value cell_index="0" local_entity="0" value="5"/>
  <value cell_index="0" local_entity="1" value="0"/>
  <value cell_index="1" local_entity="2" value="0"/>
</mesh_value_collection>
<mesh_value_collection type="uint" dim="2" size="1">
  <value cell_index="1" local_entity="0" value="8"/>
</mesh_value_collection>
</domains>
<data><array name="a" size="1"><element index="0" value="1"/></array></data>
` + closing
	plain = `points [0 0 0 1 0 0 1 1 0 0 1 0]
triangle [2 0 1]
triangle [0 2 3]
`
)

// Edge k of a triangle is opposite the vertex with the k-th lowest index.
func TestDomainsAreGroups(t *testing.T) {
	const want = plain + `line [1 2]
line [0 2]
group "facets=0" 1 0 [3]
group "facets=5" 1 5 [2]
group "cells=8" 2 8 [1]`
	decode.GivesAsSaved(t, square, want)
	readtest.Says(t, decode.Gives(t, square, want), `"array" is not read`, "z is left out")
}

func TestBoxesAreListedRowByRow(t *testing.T) {
	for name, shape := range map[string]mesh.CellType{"quadrilateral": mesh.Quad, "hexahedron": mesh.Hexahedron} {
		var vertices, cell string
		n := shape.NumNodes()
		for i := range n {
			vertices += fmt.Sprintf(`<vertex index="%d" x="%d" y="%d" z="%d"/>`, i, i&1, i>>1&1, i>>2)
			cell += fmt.Sprintf(` v%d="%d"`, i, i)
		}
		const file = `<dolfin><mesh celltype="%s" dim="3"><vertices size="%d">%s</vertices>` +
			`<cells size="1"><%[1]s index="0"%[4]s/></cells></mesh></dolfin>`
		decode.GivesReference(t, fmt.Sprintf(file, name, n, vertices, cell), shape, n)
	}
}

func function(kind string, dimension int, values ...any) string {
	file := fmt.Sprintf(`<dolfin><mesh_function type="%s" dim="%d" size="%d">`, kind, dimension, len(values))
	for i, v := range values {
		file += fmt.Sprintf(`<entity index="%d" value="%v"/>`, i, v)
	}
	return file + "</mesh_function></dolfin>"
}

func TestMarkersBesideTheMesh(t *testing.T) {
	path := testenv.WriteFile(t, "square.xml", opening+closing)
	open := func(cells, facets string) *mesh.Mesh {
		for name, content := range map[string]string{"_physical_region.xml": cells, "_facet_region.xml": facets} {
			if err := os.WriteFile(strings.TrimSuffix(path, ".xml")+name, []byte(content), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		return testenv.Must(testenv.Must(Open(t.Context(), testenv.Must(source.Open(t.Context(), path)))).Step(0))
	}
	const regions = "group \"physical_region=0\" 2 0 [0]\ngroup \"physical_region=3\" 2 3 [1]\n"
	m := open(function("uint", 2, 0, 3), function("uint", 1, 7, 0, 0, 0, "18446744073709551615"))
	// By their vertices, the edges are 01 02 03 12 23.
	if got := readtest.Describe(m); got != plain+"line [0 1]\n"+regions+"group \"facet_region=7\" 1 7 [2]\n" {
		t.Errorf("got %s", got)
	}
	m = open(function("double", 2, 0.5, 3), function("uint", 1, 1, 2))
	readtest.Says(t, m, "square_facet_region.xml", "2 values, where the mesh has 5")
	if got := readtest.Describe(m); got != plain+"cell field \"physical_region\" 1 [0.5 3]\n" {
		t.Errorf("got %s", got)
	}
}

func TestFacetsAreFoundInEitherNumbering(t *testing.T) {
	// The inner edge is 12. By their vertices the edges are 01 02 12 13 23, and as they appear 12 02 01 23 13.
	file := strings.NewReplacer(`v0="0" v1="2" v2="3"`, `v0="1" v1="2" v2="3"`).Replace(opening) + closing
	for _, values := range [][]any{{4, 5, 0, 6, 7}, {0, 5, 4, 7, 6}} {
		r := testenv.Must(read(t.Context(), []byte(file)))
		if err := r.readCompanion("f", []byte(function("uint", 1, values...))); err != nil {
			t.Fatal(err)
		}
		r.addMarkers()
		var got []int32
		for _, g := range r.Groups {
			got = append(got, r.Cell(int(g.Cells[0]))...)
		}
		if fmt.Sprint(got) != "[0 1 0 2 1 3 2 3]" {
			t.Errorf("%v marks the edges %v", values, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	decode.Refuses(t, square, map[string]string{
		`v2="3"|v2="4"`:                              `line 13: "triangle" has v2="4", where a whole number below 4`,
		`v2="3"|v2="3" v3="1"`:                       "this cell has more",
		`index="3"|index="2"`:                        "two vertices have the index 2",
		`size="4"|size="5"`:                          "there are 4 vertices, not 5",
		`size="4"|size="4000"`:                       "cannot fit",
		`y="1e0"|`:                                   `has y=""`,
		`y="1e0"|y="nan"`:                            "not finite",
		`"triangle" dim|"prism" dim`:                 "celltype",
		`</cells>|</vertices>`:                       `"cells" is closed by "vertices"`,
		`local_entity="2"|local_entity="3"`:          "below 3",
		`x="1"|x=1`:                                  "in quotes",
		"<data>|<data>" + strings.Repeat("<a>", 300): "levels of XML",
	})
	decode.Refuses(t, function("uint", 1, 1), map[string]string{"|": "and no mesh"})
	decode.Stops(t, square)
	decode.Truncated(t, square, nil)
}

func FuzzRead(f *testing.F) {
	decode.Fuzz(f, square, opening+"</mesh>"+strings.TrimPrefix(function("int", 1, 1, 0, 2, 3, 4), "<dolfin>"))
}
