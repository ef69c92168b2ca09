package ensight

import (
	"encoding/binary"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type (
	ints  = []int32
	reals = []float32
	// A format writes texts and lists of numbers. Without an order it is ASCII.
	format struct {
		order     binary.ByteOrder
		isFortran bool
	}
)

var formats = []format{{}, {binary.LittleEndian, false}, {binary.BigEndian, false}, {binary.BigEndian, true}}

func (f format) write(items ...any) string {
	var data []byte
	for _, item := range items {
		line, isText := item.(string)
		switch {
		case f.order == nil && isText:
			data = append(data, line+"\n"...)
			continue
		case f.order == nil:
			data = append(data, strings.Trim(strings.ReplaceAll(fmt.Sprint(item), " ", "\n"), "[]")+"\n"...)
			continue
		case isText:
			item = []byte(fmt.Sprintf("%-80s", line))
		}
		record := []any{item}
		if size := int32(binary.Size(item)); f.isFortran {
			record = []any{size, item, size}
		}
		for _, part := range record {
			data = testenv.Must(binary.Append(data, f.order, part))
		}
	}
	return string(data)
}

func (f format) geometry(items ...any) string {
	if f.isFortran {
		return f.write("Fortran Binary") + f.write(items...)
	} else if f.order != nil {
		return f.write("C Binary") + f.write(items...)
	}
	return f.write(items...)
}

// files is a grid of two squares, of which one is a ghost, and a curved edge with a ghost beside it.
// The geometry moves, in files of its own; T is in one file for both steps.
func (f format) files() map[string]string {
	parts := func(x float32, elements ...any) []any {
		return append([]any{"", "second", "node id off", "element id assign", "extents", make(reals, 6),
			"part", ints{1}, "the plate", "block rectilinear with_ghost", ints{3, 2, 1}, reals{0, x, 3}, reals{0, 1},
			reals{0}, "ghost_flags", ints{0, 1},
			"part", ints{7}, "edge", "coordinates", ints{3}, reals{0, 0.5, x}, reals{0, -1, 0}, reals{0, 0, 0},
		}, elements...)
	}
	step := func(items ...any) string { return f.write(beginStep, "T") + f.write(items...) + f.write(endStep) }
	return map[string]string{
		"a.case": `FORMAT
type:  ensight gold
GEOMETRY
model: 1 "g **" change_coords_only
VARIABLE
scalar per node: 1 1 T t # a comment
tensor symm per element: S s
constant per case: 1 Re 10 20
scalar per measured node: d d
TIME
time set: 1 the only one
number of steps: 2
filename numbers: 3
12
time values: 0.5
1.5
FILE
file set: 1
number of steps: 2`,
		"g 03": f.geometry(parts(1, "bar3", ints{1}, ints{1, 2, 3}, "g_point", ints{1}, ints{2})...),
		"g 12": f.geometry(parts(2)...),
		"t": step("part", ints{1}, "block", make(reals, 6)) + step("part", ints{7}, "coordinates partial", ints{1},
			ints{2}, reals{9}, "part", ints{1}, "block undef", reals{-1}, reals{1, 2, 3, -1, 5, 6}),
		"s": f.write("S", "part", ints{7}, "bar3", reals{11, 22, 33, 12, 13, 23}),
	}
}

func readLast(t *testing.T, files map[string]string) (*mesh.Mesh, error) {
	f, err := source.Open(t.Context(), filepath.Join(readtest.Folder(t, files), "a.case"))
	if err != nil {
		return nil, err
	}
	s, err := Open(t.Context(), f)
	if err != nil {
		return nil, err
	}
	m, err := s.Step(s.Len() - 1)
	if err != nil {
		return nil, err
	}
	return m, m.Validate()
}

func TestEveryEncoding(t *testing.T) {
	const want = `points [0 0 0 2 0 0 0 1 0 2 1 0 0.5 -1 0]
quad [0 1 3 2]
line3 [0 1 4]
group "the plate" 2 1 [0]
group "edge" 1 7 [1]
point field "T" 1 [1 2 NaN 5 9]
cell field "S" 6 [NaN NaN NaN NaN NaN NaN 11 22 33 12 23 13]
`
	for _, f := range formats {
		m, err := readLast(t, f.files())
		if err != nil || readtest.Describe(m) != want || m.GlobalFields[0].Values[0] != 20 {
			t.Fatalf("%v gives %v and\n%s", f, err, readtest.Describe(m))
		}
		readtest.Notes(t, m, "left out: scalar per measured node", "blanked node, are left out: 2")
	}
}

func TestPartsThatMeet(t *testing.T) {
	for ids, points := range map[[2]int32]int{{2, 3}: 3, {3, 4}: 4} {
		m := testenv.Must(readLast(t, map[string]string{
			"a.case": "type: ensight gold\nmodel: g\nscalar per node: T t",
			"g": format{}.write("", "", "node id given", "element id off",
				"part", ints{1}, "a", "coordinates", ints{2, 1, 2}, reals{0, 1, 0, 0, 0, 0}, "bar2", ints{1, 1, 2},
				"part", ints{2}, "b", "coordinates", ints{2}, ids[:], reals{1, 2, 0, 0, 0, 0}, "bar2", ints{1, 1, 2}),
			"t": format{}.write("", "part", ints{1}, "coordinates", reals{1, 2},
				"part", ints{2}, "coordinates", reals{3, 4}),
		}))
		if m.NumPoints() != points || !slices.Equal(readtest.Field(t, m, "T").Values, []float64{1, 2, 3, 4}) {
			t.Errorf("with the ids %v:\n%s", ids, readtest.Describe(m))
		}
	}
}

func TestFortransNumbers(t *testing.T) {
	d := &decoder{ctx: t.Context(), Scanner: text.Scanner{Data: []byte("-1.5e+01-2.0E-01 3.0+100\n4")}}
	readtest.Near(t, "numbers", d.reals("numbers", 4), []float64{-15, -0.2, 3e100, 4}, 0)
}

func TestFaultsAreNamed(t *testing.T) {
	for change, want := range map[string]string{
		"a.case| gold|":               `"ensight" is not read`,
		"a.case|steps: 2|steps: 3":    "time set 1 has 3 steps, but 2 times",
		"a.case|S s|S ../s":           "no such file",
		"a.case|1 1 T|1 2 T":          "t needs the file set 2",
		"g 03|1\n2\n3\ng|1\n2\n4\ng":  "g 03: line 46: an element names node 4, but there are 3",
		"g 03|bar3|bar4":              `expected a type of element, or part, found "bar4"`,
		"g 03|tes\n3|tes\n2000000000": "cannot fit",
		"s|bar3|tria3":                `part 7 of the geometry has no "tria3"`,
		"s|23\n|":                     "s: line 9: expected a number, but the data ends",
	} {
		files, parts := format{}.files(), strings.Split(change, "|")
		files[parts[0]] = strings.Replace(files[parts[0]], parts[1], parts[2], 1)
		if _, err := readLast(t, files); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", change, err, want)
		}
	}
}

func FuzzCase(f *testing.F) {
	names := slices.Sorted(maps.Keys(format{}.files()))
	for i, own := range formats {
		for k, name := range names {
			f.Add(uint8(i), uint8(k), own.files()[name])
		}
	}
	f.Add(uint8(0), uint8(1), "\n\nnode id off\nelement id off\npart\n1\na\ncoordinates\n3 0 1 0 0 0 1 0 0 0\n"+
		"nsided\n1 3 1 2 3\nnfaced\n1 2 3 3 1 2 3 3 2 1\npart\n2\nb\nblock uniform iblanked\n2 1 1 0 0 0 1 1 1 1 0")
	f.Fuzz(func(t *testing.T, format, which uint8, content string) {
		files := formats[int(format)%len(formats)].files()
		files[names[int(which)%len(names)]] = content
		_, _ = readLast(t, files) // It may fail, but not panic.
	})
}
