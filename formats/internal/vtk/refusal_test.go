package vtk_test

import (
	"context"
	"encoding/binary"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/vtk"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// packed returns a file whose one global array is compressed, with this table of sizes.
func packed(compressor, blocks string, table ...uint64) string {
	return `<VTKFile type="UnstructuredGrid" header_type="UInt64" compressor="vtk` + compressor +
		`DataCompressor"><UnstructuredGrid>` +
		`<FieldData><DataArray type="UInt8" Name="a" format="appended" offset="0"/></FieldData></UnstructuredGrid>` +
		`<AppendedData encoding="raw">_` + string(testenv.Must(binary.Append(nil, binary.LittleEndian, table))) + blocks
}

const (
	grid = legacyHead + "UNSTRUCTURED_GRID\n"
	// storedA is the zlib stream of "A".
	storedA = "\x78\x01\x01\x01\x00\xfe\xffA\x00\x42\x00\x42"
)

// badXML and badLegacy hold files by a part of the error that each must give.
var badXML = map[string]string{
	"<Piece>: it has no Extent":          image("", ""),
	"Extent has 2 numbers, not 6":        image("0 1", ""),
	"is not six indices":                 image("0 0.5 0 0 0 0", ""),
	"<Piece>: 8000000000 bytes expanded": image("1 500 1 500 1 500", ""),
	"it has 0 arrays of coordinates": box("RectilinearGrid", "",
		`<Piece Extent="0 1 0 0 0 0"/>`),
	"more than 1 points with NumberOfComponents 1": vtu(`<Piece NumberOfPoints="1"><Points>` +
		reals("", "1 2 3") + "</Points></Piece>"),
	"type 5 needs 3 nodes, not 4":                                vtu(piece(1, oneCell("5", "0 1 2 3"), "")),
	"line 2: <Piece>: cell 0 refers to point 4, but there are 4": vtu("", piece(1, oneCell("1", "4"), "")),
	"cell 0: VTK cell type 10 needs 4 nodes, not 3":              vtu(piece(1, oneCell("10", "0 1 2"), "")),
	"cell 0: VTK cell type 72 needs 8 nodes, not 1":              vtu(piece(1, oneCell("72", "0"), "")),
	"VTK cell type 41 is not supported":                          vtu(piece(1, oneCell("41", "0 1 2"), "")),
	`array "types": entry 0 is 266`:                              vtu(piece(1, oneCell("266", "0 1 2 3"), "")),
	`array "types": it holds 1 values, but 2000000000`:           vtu(piece(2e9, oneCell("1", "0"), "")),
	"past the limit":                  vtu(piece(3e9, "", "")),
	`its cells have no array "faces"`: vtu(piece(1, oneCell("42", "0 1 2 3"), "")),
	"cell 0: there is no face 4": vtu(
		piece(1, faceTable+array("polyhedron_to_faces", "0 1 2 4"), "")),
	"runs from 0 to 2 in a connectivity of 1": vtu(
		piece(1, array("offsets", "2")+oneCell("3", "0"), "")),
	`line 3: expected an integer, found "x"`: vtu(piece(1, oneCell("1", "\n\nx"), "")),
	"not finite": strings.Replace(vtu(piece(0, "", "")),
		"0 0 0", "0 nan 0", 1),
	"line 2: the file is cut short": "<VTKFile>\n<Unstr",
	"levels of XML nesting":         "<VTKFile>" + strings.Repeat("<a>", 300),
	`type "Table" cannot be read`:   `<VTKFile type="Table"/>`,
	"bytes expanded from":           packed("ZLib", storedA, 1, 1<<32, 0, 12),
	`array "wide": 68157440 bytes`: vtu("<FieldData>" + strings.Repeat(`<Array `+
		`type="Int8" Name="wide" NumberOfComponents="65536" ComponentName0="x"/>`, 65) + "</FieldData>"),
	"the data is cut short":       packed("ZLib", storedA, 1<<32, 1, 0, 12),
	"does not expand to the size": packed("ZLib", storedA, 1, 2, 0, 12),
	"invalid checksum": packed("ZLib",
		strings.Replace(storedA, "A", "C", 1), 1, 1, 0, 12),
	"not an xz stream": packed("LZMA", storedA, 1, 1, 0, 12),
	`compressor "vtkZstdDataCompressor" is unknown`: packed("Zstd", ""),
}

var badLegacy = map[string]string{
	"line 5: 1500000000 values cannot fit":      grid + "POINTS 500000000 float\n0 0 0",
	"the file is cut short: 12 bytes":           strings.Replace(grid, "ASCII", "BINARY", 1) + "POINTS 1 float\n0000",
	"there is no POINTS section":                grid,
	"line 1: expected a version":                strings.Replace(grid, "3.0", "x", 1),
	"POINTS appears twice":                      grid + square + square,
	"CELLS has 1 cells, but CELL_TYPES has 0":   grid + square + "CELLS 1 2 1 0",
	"cell 1 runs past the 2 entries":            grid + square + "CELLS 2000000000 2 1 0",
	"face 0 runs past the end":                  grid + square + "CELLS 1 3 2 1 3 CELL_TYPES 1 42",
	`point field "a" has 1 tuples for 5`:        grid + square + "POINT_DATA 1 VECTORS a int 1 2 3",
	"before POINT_DATA":                         grid + square + "VECTORS a int 1 2 3",
	`"variant" is not a type of number`:         grid + "FIELD f 1 a 1 1 variant 1",
	`expected the name of a section, found "7"`: grid + square + "7",
	"bytes expanded from":                       legacyHead + "STRUCTURED_POINTS DIMENSIONS 500 500 500",
	`kind of data set "TABLE"`:                  legacyHead + "TABLE",
}

var badCollections = map[string]string{
	`type "Collection" cannot be a part`: collection(`<DataSet file="bad"/>`),
	"absent.vtu":                         collection(`<DataSet file="absent.vtu"/>`),
	"not a regular file":                 collection(`<DataSet file="."/>`),
	`the time "nan" is not a finite`:     collection(`<DataSet timestep="nan" file="a"/>`),
	"it names no data sets":              collection(""),
}

func TestBadFilesAreRefusedWithTheCause(t *testing.T) {
	for _, files := range []map[string]string{badXML, badLegacy, badCollections} {
		for cause, content := range files {
			path := testenv.WriteFile(t, "bad", content)
			if _, err := formats.Read(path); err == nil || !strings.HasPrefix(err.Error(), path) ||
				!strings.Contains(err.Error(), cause) {
				t.Errorf("got the error %v, want %q", err, cause)
			}
		}
	}
	want(t, "the sound file",
		read(t, testenv.WriteFile(t, "a", packed("ZLib", storedA, 1, 1, 0, 12))).GlobalFields[0].Ints, "[65]")
}

// fuzz checks that no content makes a parser panic, and that what follows it keeps a valid mesh valid.
func fuzz(f *testing.F, parse func(context.Context, []byte) (*mesh.Mesh, error), paths, seeds []string) {
	for _, path := range paths {
		f.Add(testenv.Must(os.ReadFile(path)))
	}
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := parse(t.Context(), data)
		if err != nil {
			return
		}
		valid := m.Validate() == nil
		vtkcell.Restore(m)
		m, err = assemble.Shown(m)
		if err == nil {
			err = m.Validate()
		}
		if valid && err != nil {
			t.Error(err)
		}
	})
}

func FuzzXML(f *testing.F) {
	groups := vtu(piece(1, oneCell("13", "0 1 2 3 0 1"), "<FieldData>"+array("group:a", "3 1 1")+
		array("corner:b", "1")+"</FieldData><CellData>"+
		array("group_tag", "1")+array("source_id", "1")+array("group2:a", "1")+
		`<DataArray type="Float64" Name="corner:b">1</DataArray></CellData>`))
	ghosts := array("GlobalNodeId", "1 2") + array("vtkGhostType", "1 2")
	rod := chain("0 1", "3", "0 1", ghosts+array("group:a", "0 1"), array("vtkGhostType", "0"))
	seeds := slices.Sorted(maps.Values(badXML))
	seeds = append(seeds, twoPieces, polyData, groups, vtu(rod, rod), collection(`<DataSet timestep="1" file="a"/>`))
	for _, kind := range structuredKinds {
		seeds = append(seeds, kind.file)
	}
	fuzz(f, vtk.ReadXML, samples(f, "testdata/*.vtu", 4), seeds)
}

func FuzzLegacy(f *testing.F) {
	seeds := slices.Sorted(maps.Values(badLegacy))
	for _, kind := range legacyKinds {
		seeds = append(seeds, legacyHead+kind.file)
	}
	fuzz(f, vtk.ReadLegacy, samples(f, "testdata/*.vtk", 2), seeds)
}
