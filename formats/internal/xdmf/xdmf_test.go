package xdmf_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

const (
	geometry = `<Geometry GeometryType="XY"><DataItem Dimensions="4 2">0 0 1 0 1 1 0 1</DataItem></Geometry>`
	topology = `<Topology TopologyType="Triangle">` +
		`<DataItem NumberType="Int" Dimensions="2 3">0 1 2 0 2 3</DataItem></Topology>`
	triangles = "triangle[0 1 2] triangle[0 2 3]"
	square    = `<Grid Name="square">` + geometry + topology + `</Grid>`
)

func domain(body string) string {
	return `<Xdmf Version="3.0" xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>` + body + `</Domain></Xdmf>`
}

// on puts more into the square's grid.
func on(body string) string { return domain(`<Grid>` + geometry + topology + body + `</Grid>`) }

// folder returns a folder with the side files that the cases name.
func folder(t testing.TB) string {
	dir := filepath.Dir(hdf5test.Tree{
		"/x":         hdf5test.Rows([]float32{0, 0, 1, 0, 1, 1, 0, 1}, 2),
		"/a b/cells": hdf5test.Rows([]float64{0, 1, 2, 0, 2, 3}, 3),
		"/u":         hdf5test.Rows([]int{0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8}, 4, 2),
		"/tags":      hdf5test.Rows([]int32{8, 7}, 1),
	}.Write(t))
	for name, content := range map[string]string{
		"square.xmf": domain(square), "geometry.xml": `<?xml version="1.0"?>` + geometry, "values.txt": "1 2 3 4",
		"values.bin": "skip\x00\x01\xff\xfe", "loop.xmf": `<Grid><xi:include href="loop.xmf"/></Grid>`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func open(t testing.TB, dir, content string, opt formats.Options) (*mesh.Series, error) {
	path := filepath.Join(dir, "mesh.xdmf")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return formats.Open(t.Context(), path, opt)
}

func read(t testing.TB, dir, content string) (*mesh.Mesh, error) {
	s, err := open(t, dir, content, formats.Options{})
	if err != nil {
		return nil, err
	}
	return s.Step(s.Len() - 1)
}

// variants gives each file's last step.
var variants = map[string]struct{ content, want string }{
	"XDMF 2 spellings": {domain(`<Grid><Topology Type="tri_6" Dimensions="1" BaseOffset="1">` +
		`<DataItem DataType="Int">1 2 3 4 4 4</DataItem></Topology>
		<Geometry Type="X_Y"><DataItem>0 1 1 0</DataItem><DataItem>0 0 1 1</DataItem></Geometry></Grid>`),
		"triangle6[0 1 2 3 3 3]"},
	"mixed": {domain(`<Grid>` + geometry +
		`<Topology TopologyType="Mixed" NumberOfElements="5"><DataItem>1 1 3  2 3 0 1 2  3 4 0 1 2 3  34 0 2 1
		16 2 3 0 1 2 3 1 2 3</DataItem></Topology><Attribute Name="c" Center="Cell">` +
		`<DataItem NumberType="Int">1 2 3 4 5</DataItem></Attribute>
		<Set Name="chain" SetType="Cell"><DataItem>1 2</DataItem></Set></Grid>`),
		"vertex[3] line[0 1] line[1 2] polygon[0 1 2 3] line3[0 2 1] polyhedron[0 1 2 3]\ncell: c/1 " +
			"i[1 2 2 3 4 5]\ngroups: chain 1d[1 2], chain 2d[3]"},
	"implicit vertices": {domain(`<Grid>` + geometry + `<Topology TopologyType="Polyvertex" NumberOfElements="4"/>` +
		`</Grid>`), "vertex[0] vertex[1] vertex[2] vertex[3]"},
	"entities and references": {`<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [<!-- <!ENTITY heavy "no"> -->` +
		`<!ENTITY stem 'data'><!ENTITY heavy "&stem;.h5">
		<!ENTITY points SYSTEM "geometry.xml">]>` +
		domain(`<DataItem Name="c/1" Format="HDF" Dimensions="2 3"> &heavy;:/a b/cells </DataItem>&points;
		<Grid><Geometry Reference="/Xdmf/Domain/Geometry[1]"/><Topology TopologyType="Triangle">
		<DataItem Reference="XML"> /Xdmf/Domain/DataItem[@Name="c/1"] </DataItem></Topology></Grid>`), triangles},
	"includes": {domain(`<Grid>` +
		`<xi:include href="square.xmf" xpointer="xpointer(//Grid[@Name='square']/*[self::Topology or self::Geometry])"/>
		<Attribute Name="t"><DataItem><xi:include href="values.txt" parse="text"/></DataItem></Attribute></Grid>
		<xi:include href="square.xmf" xpointer="element(/1/1/1)"/>`), triangles + "\npoint: t/1 f[1 2 3 4]"},
	"data items": {on(`<Attribute Name="slab"><DataItem ItemType="HyperSlab" Dimensions="1 4 1">` +
		`<DataItem Dimensions="3 3">1 0 1 1 1 1 1 4 1</DataItem>
		<DataItem Format="HDF" Dimensions="2 4 2">data.h5:u</DataItem></DataItem></Attribute>
		<Attribute Name="join"><DataItem ItemType="Function" Function="JOIN($1, $0)"><DataItem>1 2 3 4</DataItem>` +
		`<DataItem>5 6 7 8</DataItem></DataItem></Attribute>
		<Attribute Name="raw" Center="Cell"><DataItem Format="Binary" NumberType="Int" Precision="2" ` +
		`Endian="Big" Seek="4" Dimensions="2">values.bin</DataItem></Attribute>
		<Attribute Name="left out" Center="Edge"/><Attribute Name="g" Center="Grid">` +
		`<DataItem Dimensions="1 2">1 2</DataItem></Attribute>
		<Set Name="tip" SetType="Node"><DataItem>3 1</DataItem></Set>`),
		triangles + "\ncell: raw/1 i[1 -2]\nglobal: g/2 f[1 2]\ngroups: tip points[1 3]\npoint: slab/1 " +
			"i[2 4 6 8], join/2 f[5 1 6 2 7 3 8 4]"},
	"mesh tags": {domain(square + `<Grid Name="cells"><xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>
		<Topology TopologyType="Triangle"><DataItem>3 0 2 0 1 2</DataItem></Topology>
		<Attribute Name="cells" Center="Cell"><DataItem Format="HDF">data.h5:/tags</DataItem></Attribute></Grid>
		<Grid Name="walls"><Geometry GeometryType="XY"><DataItem Format="HDF">data.h5:/x</DataItem></Geometry>
		<Topology TopologyType="PolyLine" NumberOfElements="1"><DataItem>0 1</DataItem></Topology>
		<Attribute Name="walls" Center="Cell"><DataItem NumberType="Int">2</DataItem></Attribute></Grid>`),
		triangles + " line[0 1]\ncell: cells/1 f[7 8 NaN], walls/1 f[NaN NaN 2]\ngroups: cells=7 " +
			"2d[0], cells=8 2d[1], walls=2 1d[2]"},
	"spatial collection": {domain(`<Grid GridType="Collection">` + square +
		`<Grid Name="rod"><Geometry><DataItem>0 0 1 0 0 2</DataItem></Geometry>
		<Topology TopologyType="Polyline"><DataItem Dimensions="1 2">0 1</DataItem></Topology></Grid></Grid>`),
		triangles + " line[4 5]\ngroups: square 2d[0 1], rod 1d[2]"},
	"checkpoint": {on(function("v", "CG", 1, "0 1 2 4 5 6 0 2 3 4 6 7") + function("d", "DG", 0, "1 0") +
		function("j", "DG", 1, "0 1 2 3 4 5") +
		function("q", "CG", 2, "0 1 2 7 7 7 0 2 3 7 7 7") + function("left out", "RT", 1, "0")),
		triangles + "\ncell: d/1 f[11 10]\ncorner: j/1 f[10 11 12 13 14 15]\npoint: v/2 f[10 14 11 " +
			"15 12 16 13 17], q/1 f[10 11 12 13]"},
	"a collection for each field": {domain(square + steps("u", `<Time Value="2"/>`, `<Time Value="1"/>`) +
		steps("p", `<Time Value="1"/>`, `<Time Value="2"/>`)),
		triangles + "\ncell: u/1 f[0 0], p/1 f[1 1]"},
}

func function(name, family string, degree int, dofs string) string {
	return fmt.Sprintf(`<Attribute ItemType="FiniteElementFunction" Name=%q ElementFamily=%q `+
		`ElementDegree="%d" Center="Other">
		<DataItem>%s</DataItem><DataItem>10 11 12 13 14 15 16 17</DataItem></Attribute>`, name, family, degree, dofs)
}

// steps is a temporal collection on the square, whose field is the position of the grid.
func steps(field string, times ...string) string {
	body := `<Grid GridType="Collection" CollectionType="Temporal" Name="` + field + `">`
	for i, time := range times {
		body += fmt.Sprintf(`<Grid><xi:include xpointer="xpointer(/Xdmf/Domain/Grid[1]/*)"/>%s
			<Attribute Name=%q Center="Cell"><DataItem>%d %[3]d</DataItem></Attribute></Grid>`, time, field, i)
	}
	return body + `</Grid>`
}

func TestVariants(t *testing.T) {
	dir := folder(t)
	for name, v := range variants {
		t.Run(name, func(t *testing.T) {
			m, err := read(t, dir, v.content)
			if err != nil {
				t.Fatal(err)
			}
			hdf5test.Expect(t, m, v.want)
			if !slices.Equal(m.Points[:12], []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0}) {
				t.Errorf("the points are %v", m.Points)
			}
			if strings.Contains(v.content, "left out") != strings.Contains(fmt.Sprint(m.Notes),
				`"left out" is left out`) {
				t.Errorf("the notes are %q", m.Notes)
			}
			for _, side := range []string{"data.h5", "square.xmf", "values.txt", "values.bin", "geometry.xml"} {
				if strings.Contains(v.content, side) && !slices.Contains(m.Sources, filepath.Join(dir, side)) {
					t.Errorf("%s is not among the sources %q", side, m.Sources)
				}
			}
		})
	}
}

func TestTimes(t *testing.T) {
	listed := func(kind, values string) string {
		return strings.Replace(steps("u", "", ""), "<Grid>",
			`<Time TimeType="`+kind+`"><DataItem>`+values+`</DataItem></Time><Grid>`, 1)
	}
	for want, body := range map[string]string{
		"[]": "", "[0 1]": steps("u", "", ""), "[3 3]": steps("u", `<Time Value="3"/>`, `<Time Value="3"/>`),
		"[0.5 7]": listed("List", "0.5 7"), "[1 1.25]": listed("HyperSlab", "1 0.25 2"),
	} {
		if got := fmt.Sprint(testenv.Must(open(t, t.TempDir(), domain(square+body),
			formats.Options{})).Times); got != want {
			t.Errorf("the times are %s, want %s", got, want)
		}
	}
}

func TestChoosingAGrid(t *testing.T) {
	dir, content := folder(t), variants["mesh tags"].content
	s := testenv.Must(open(t, dir, content, formats.Options{Mesh: "walls"}))
	hdf5test.Expect(t, testenv.Must(s.Step(0)), "line[0 1]", "cell: walls/1 i[2]")
	_, err := open(t, dir, content, formats.Options{Mesh: "x"})
	hdf5test.Refuses(t, err, `the file has ["square" "cells" "walls"]`)
}

func TestEncodings(t *testing.T) {
	const head = `<?xml version="1.0" encoding="ISO-8859-1"?>` + "\r\n"
	content := head + on("<Attribute Name='é' Center='Cell'><DataItem>1\r\n\t2</DataItem></Attribute>")
	wide := "\xff\xfe"
	for _, r := range content {
		wide += string([]byte{byte(r), 0})
	}
	for _, saved := range []string{"\uFEFF" + content, strings.Replace(content, "é", "\xe9", 1), wide} {
		hdf5test.Expect(t, testenv.Must(read(t, t.TempDir(), saved)), triangles, "cell: é/1 f[1 2]")
	}
}

func TestDeclaredKindsOfAttribute(t *testing.T) {
	m := testenv.Must(formats.Read(testenv.Fixture(t, "faults/plane-vectors.xdmf")))
	hdf5test.Expect(t, m, "triangle[0 1 2]", "point: u/3 f[1 2 0 3 4 0 5 6 0]")

	s := testenv.Must(formats.Read(testenv.Fixture(t, "faults/tensor6.xdmf"))).PointFields[0]
	component, _ := s.Symmetric()
	for i := range 3 {
		for j := i; j < 3; j++ {
			if s.At(0, component[i][j]) != float64(10*i+j+11) {
				t.Errorf("entry (%d, %d) is %v", i, j, s.At(0, component[i][j]))
			}
		}
	}

	attribute := func(kind, item string) string {
		return `<Attribute Center="Cell" Name="` + kind + `" AttributeType="` + kind + `">` + item + `</Attribute>`
	}
	m = testenv.Must(read(t, t.TempDir(), on(attribute("Tensor", "<DataItem>1 2 3 4 5 6 7 8</DataItem>")+
		attribute("Matrix", "<DataItem>1 2 3 4</DataItem>")+
		attribute("Scalar", `<DataItem NumberType="UInt" Precision="8">18446744073709551615 1</DataItem>`))))
	hdf5test.Expect(t, m, triangles,
		"cell: Tensor/9 f[1 2 0 3 4 0 0 0 0 5 6 0 7 8 0 0 0 0], Matrix/2 f[1 2 3 4], Scalar/1 i[-1 1]")
	if m.CellFields[2].At(0, 0) != 1<<64 {
		t.Errorf("the greatest UInt64 is %v", m.CellFields[2].At(0, 0))
	}
}

func TestSurplusRowsAreLeftOutWithANote(t *testing.T) {
	m := testenv.Must(read(t, folder(t), on(
		`<Attribute Name="a"><DataItem Dimensions="4">1 2 3 4 5</DataItem></Attribute>`+
			`<Attribute Name="b" Center="Cell"><DataItem Dimensions="2 2" Format="HDF">data.h5:/x</DataItem>`+
			`</Attribute>`)))
	hdf5test.Expect(t, m, triangles, "cell: b/2 f[0 0 1 0]", "point: a/1 f[1 2 3 4]")
	if len(m.Notes) != 2 || !strings.Contains(m.Notes[1], "(4, 2), of which the leading (2, 2)") {
		t.Errorf("the notes are %q", m.Notes)
	}
}

func TestGridsWithGlobalIDsAreOneMesh(t *testing.T) {
	rod := func(name, points, ids string) string {
		return `<Grid Name="` + name + `"><Geometry GeometryType="X"><DataItem>` + points + `</DataItem></Geometry>
		<Topology TopologyType="Polyline" NodesPerElement="2"><DataItem>0 1</DataItem></Topology>
		<Attribute Name="n" AttributeType="GlobalId"><DataItem NumberType="Int">` + ids +
			`</DataItem></Attribute></Grid>`
	}
	m := testenv.Must(read(t, t.TempDir(), domain(rod("a", "0 1", "7 8")+rod("b", "2 1", "9 8"))))
	hdf5test.Expect(t, m, "line[0 1] line[2 1]", "groups: a 1d[0], b 1d[1]", "point: n/1 i[7 8 9]")
}

func TestDataAboveALinkedFolder(t *testing.T) {
	dir, link := filepath.Join(folder(t), "run"), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.Mkdir(dir, 0o777), os.Symlink(dir, link)); err != nil {
		t.Skip("links cannot be made here:", err)
	}
	m := testenv.Must(read(t, link,
		on(`<Attribute Name="c" Center="Cell"><DataItem Format="HDF">../data.h5:/tags</DataItem></Attribute>`)))
	hdf5test.Expect(t, m, triangles, "cell: c/1 i[8 7]")
}
