package adios2

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// variables has the blocks of each step of each variable.
type variables map[string][][]mesh.Field

type inMemory struct {
	variables
	step int
}

func (s *inMemory) advance(to int) (bool, error) {
	s.step = to
	return s.has("step"), nil
}

func (s *inMemory) has(name string) bool { return s.step < len(s.variables[name]) }

func (s *inMemory) blocks(name string) (int, error) {
	if !s.has(name) {
		return 0, errLibrary
	}
	return len(s.variables[name][s.step]), nil
}

func (s *inMemory) read(name string, block int) (mesh.Field, error) {
	if n, _ := s.blocks(name); max(block, 0) >= n {
		return mesh.Field{}, errLibrary
	}
	f := s.variables[name][s.step][max(block, 0)]
	f.Name = name
	return f, nil
}

// second reads step 1.
func second(t *testing.T, xml string, from variables) (*mesh.Mesh, []float64, error) {
	s, err := parseSchema([]byte(xml))
	if err != nil {
		return nil, nil, err
	}
	c, err := s.scan(t.Context(), &inMemory{variables: from})
	if err != nil {
		return nil, nil, err
	}
	m, err := c.read(t.Context(), &inMemory{variables: from}, 1)
	return m, c.times, err
}

func ints(width int, values ...int64) mesh.Field { return mesh.Field{Components: width, Ints: values} }
func reals(width int, values ...float64) mesh.Field {
	return mesh.Field{Components: width, Values: values}
}

const grid = `<VTKFile><UnstructuredGrid><Piece><Points><DataArray Name="geometry"/></Points>
<PointData><DataArray Name="TIME">step</DataArray><DataArray Name="vtkOriginalPointIds"/>
<DataArray Name="vtkGhostType"/><DataArray Name="T"/></PointData></Piece></UnstructuredGrid></VTKFile>`

// rod has two lines. The first process has both, and its value at the far end is stale.
var rod = variables{
	"step":                {{reals(1, 0.5)}, {reals(1, 2)}},
	"types":               {{ints(1, 68)}},
	"geometry":            {{reals(3, 0, 0, 0, 1, 0, 0, 2, 0, 0), reals(3, 2, 0, 0, 1, 0, 0)}},
	"connectivity":        {{ints(3, 2, 0, 1, 2, 1, 2), ints(3, 2, 1, 0)}},
	"vtkOriginalPointIds": {{ints(1, 0, 1, 2), ints(1, 2, 1)}},
	"vtkGhostType":        {{ints(1, 0, 0, 1), ints(1, 0, 1)}},
	"T":                   {{reals(1, 0, 0, 0), reals(1, 0, 0)}, {reals(1, 5, 6, -1), reals(1, 7, 6)}},
}

func TestGhostsCountOnce(t *testing.T) {
	m, times, err := second(t, grid, rod)
	if testenv.Must(0, err); !slices.Equal(times, []float64{0.5, 2}) || m.NumCells() != 2 ||
		!slices.Equal(readtest.Field(t, m, "T").Values, []float64{5, 6, 7}) {
		t.Errorf("got the times %v and\n%s", times, readtest.Describe(m))
	}
	broken := maps.Clone(rod)
	broken["connectivity"] = [][]mesh.Field{{ints(3, 2, 0, 1), ints(3, 2, 1, 2)}}
	if _, _, err := second(t, grid, broken); err == nil || !strings.Contains(err.Error(), "block 1: cell 0") {
		t.Errorf("got %v", err)
	}
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	if _, err := find("no such library"); err == nil || !strings.Contains(err.Error(), "DVB_ADIOS2") {
		t.Errorf("got %v", err)
	}
	if _, err := parseSchema(nil); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
	folder := source.Folder(readtest.Folder(t, map[string]string{indexName: "short"}))
	if _, err := Open(t.Context(), folder); !Detect(folder) || err == nil || !strings.Contains(err.Error(), indexName) {
		t.Errorf("got %v", err)
	}
}

// indexOfBP5 has one step, with 100 bytes of metadata, whose one writer has its data from byte 50 of data.0 on.
func indexOfBP5() string {
	index := []byte(fmt.Sprintf("%-36s\x00\x05%26s", signature, ""))
	for i, numbers := range [][]int64{{32, 1, 1, 1, 0}, {32, 0, 100, 0, 50}} {
		index = testenv.Must(binary.Append(append(index, "ws"[i]), binary.LittleEndian, numbers))
	}
	return string(index)
}

func TestFilesThatAreCutShortDoNotReachTheLibrary(t *testing.T) {
	whole := map[string]string{
		indexName: indexOfBP5(), metadataName: strings.Repeat("m", 100), "data.0": strings.Repeat("d", 60),
		formatsName: strings.Repeat("\x00", 32),
	}
	if engine, _, err := inspect(source.Folder(readtest.Folder(t, whole))); engine != "BP5" || err != nil {
		t.Errorf("got %q and %v", engine, err)
	}
	for _, name := range []string{metadataName, formatsName, "data.0"} {
		cut := maps.Clone(whole)
		cut[name] = cut[name][:20]
		_, _, err := inspect(source.Folder(readtest.Folder(t, cut)))
		if err == nil || !strings.Contains(err.Error(), name+" is cut short") {
			t.Errorf("got %v", err)
		}
	}
}

func FuzzIndex(f *testing.F) {
	f.Add([]byte(indexOfBP5()))
	f.Fuzz(func(t *testing.T, index []byte) {
		if _, needed, err := parseIndex(index, bytes.NewReader(index)); err == nil && needed[metadataName] < 1 {
			t.Errorf("no metadata is needed: %v", needed)
		}
	})
}

// FuzzBlocks takes the place of the library, whose own parser is not this package's to test.
func FuzzBlocks(f *testing.F) {
	f.Add(grid, uint8(68), uint8(3), []byte{2, 1, 0})
	f.Fuzz(func(t *testing.T, xml string, kind, width uint8, nodes []byte) {
		if width == 0 {
			return
		}
		from, rows := maps.Clone(rod), ints(int(width))
		for _, node := range nodes[:len(nodes)/int(width)*int(width)] {
			rows.Ints = append(rows.Ints, int64(node))
		}
		from["types"], from["connectivity"] = [][]mesh.Field{{ints(1, int64(kind))}}, [][]mesh.Field{{rows, rows}}
		if m, _, err := second(t, xml, from); err == nil {
			testenv.Must(0, m.Validate())
		}
	})
}
