package frd

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func open(ctx context.Context, data []byte) (*mesh.Series, error) {
	return read(ctx, nil, func(use func([]byte) error) error { return use(data) })
}

// lastStep reads every step, and returns the last.
var lastStep readtest.Reader = func(ctx context.Context, data []byte) (m *mesh.Mesh, err error) {
	s, err := open(ctx, data)
	for i := 0; err == nil && i < s.Len(); i++ {
		m, err = s.Step(i)
	}
	return m, err
}

const sample = `    1C
    1UMAT    2STEEL
    2C                             3                                     1
 -1        10 0.00000E+00 0.00000E+00 0.00000E+00
 -1        20 2.00000E+00-1.00000E+00 0.00000E+00
 -1        30 1.00000E+00-5.00000E-01 0.00000E+00
 -3
    3C                             1                                     1
 -1         7   12    0    2
 -2        10        20        30
 -3
    1PSTEP                         1           1           1
  100CL  101 5.00000E-01           3                     0    1           1
 -4  NDTEMP      1    1
 -5  T           1    1    0    0
 -1        10 1.00000E+00
 -3
    1PSTEP                         2           1           2
    1PMODE                         4
  100CL  102 13096.03106           2                     2    2MODAL      1
 -4  DISP        4    1
 -5  D1          1    2    1    0
 -5  D2          1    2    2    0
 -5  D3          1    2    3    0
 -5  ALL         1    2    0    0    1ALL
 -1        30 1.00000E+00-2.00000E+00-3.00000E+00
 -1        10 4.00000E+00 5.00000E+00 6.00000E+00
 -3
    1PMODE                         4
  100CL  102 13096.03106           1                     2    2MODAL      1
 -4  SDV         7    1
 -5  SDV1        1    1    0    0
 -5  SDV2        1    1    0    0
 -5  SDV3        1    1    0    0
 -5  SDV4        1    1    0    0
 -5  SDV5        1    1    0    0
 -5  SDV6        1    1    0    0
 -5  SDV7        1    1    0    0
 -1        10 1.00000E+00 2.00000E+00 3.00000E+00 4.00000E+00 5.00000E+00 6.00000E+00
 -2           7.00000E+00
 -3
 9999
`

const described = `
points [0 0 0 2 -1 0 1 -0.5 0]
line3 [0 1 2]
ids [10 20 30] [7] entities [12]
group "STEEL" 1 2 [0]
point field "DISP" 3 [4 5 6 NaN NaN NaN 1 -2 -3]
point field "SDV" 7 [1 2 3 4 5 6 7 NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN]`

func TestStepsAndModes(t *testing.T) {
	m := lastStep.Gives(t, sample, described)
	s := testenv.Must(open(t.Context(), []byte(sample)))
	first := testenv.Must(s.Step(0))
	got := fmt.Sprint(s.Times, first.PointFields[0].Name, m.PointFields[0].Labels, m.GlobalFields[0].Ints, m.Notes)
	if got != "[0.5 13096.03106]NDTEMP[D1 D2 D3] [4] [the time of a mode is its frequency]" {
		t.Errorf("got %s", got)
	}
	if !Detect([]byte(sample[4:])) || Detect([]byte("1C 2 3\n4 5 6\n")) {
		t.Error("the format is not told by its opening")
	}
}

func TestBuildsForWindowsWriteLongerExponents(t *testing.T) {
	var text strings.Builder
	longer := strings.NewReplacer("E+0", "E+00", "E-0", "E-00")
	for line := range strings.Lines(sample) {
		if strings.HasPrefix(line, " -") && strings.Contains(line, "00E") {
			line = line[:13] + longer.Replace(strings.ReplaceAll(line[13:], " ", ""))
		}
		text.WriteString(strings.ReplaceAll(line, "\n", "\r\n"))
	}
	lastStep.Gives(t, text.String(), described)
}

func TestTheShortFormat(t *testing.T) {
	lastStep.Gives(t, `    1C
    2C
 -110001 0.00000E+00 0.00000E+00 0.00000E+00
 -110002 1.00000E+00 0.00000E+00 0.00000E+00
 -3
    3C
 -1    1   11    0    1
 -21000210001
 -3
 9999`, `
points [0 0 0 1 0 0]
line [1 0]
ids [10001 10002] [1] entities [11]
group "material_1" 1 1 [0]`)
}

func binarySample() string {
	pack := func(values ...any) (b []byte) {
		for _, v := range values {
			b = testenv.Must(binary.Append(b, binary.LittleEndian, v))
		}
		return b
	}
	return fmt.Sprintf("    1C\n    2C%30d%38d\n%s    3C%30d%38d\n%s  100CL  101 1.000000000%12d%22d%5d%12d\n"+
		" -4  NDTEMP      1    1\n -5  T           1    1    0    0\n%s 9999\n",
		2, 3, pack(int32(1), []float64{0, 0, 0}, int32(10), []float64{0.1, 0, 0}),
		1, 2, pack([]int32{5, 11, 0, 1, 1, 10, 6, 11, 0, 1, 10, 1}),
		1, 0, 1, 2, pack(int32(10), float32(2.5)))
}

// The count of elements is too low, as it is for the layers of composite shells.
func TestBinary(t *testing.T) {
	lastStep.Gives(t, binarySample(), `
points [0 0 0 0.1 0 0]
line [0 1]
line [1 0]
ids [1 10] [5 6] entities [11 11]
group "material_1" 1 1 [0 1]
point field "NDTEMP" 1 [NaN 2.5]`)
}

func TestACutFileIsAnErrorOrHasANote(t *testing.T) {
	for _, data := range []string{sample, binarySample()} {
		lastStep.Truncated(t, data, func(_ string, m *mesh.Mesh) bool {
			return strings.Contains(strings.Join(m.Notes, ""), "the solver was still running")
		})
	}
}

func TestFaultsAreNamed(t *testing.T) {
	lastStep.Refuses(t, sample, map[string]string{
		"20 2.00000E+00|20 2.0000xE+00":     `line 5: expected a number, found "2.0000xE+00"`,
		"20 2.00000E+00|10 2.00000E+00":     "node 10 is there twice",
		"20 2.00000E+00|20         NaN":     "node 20 has a coordinate that is not finite",
		"   12    0|   13    0":             "line 9: element 7 has the type 13",
		"20        30|20        31":         "line 10: element 7 names node 31",
		"20        30|20":                   "expected a line that starts with -2",
		"5.00000E-01     |half            ": "line 13: expected a time",
		" -2           7.00000E+00\n|":      "SDV: line 39: expected a line that starts with -2",
		"    1PMODE|junk":                   "line 19: expected the opening of a block",
	})
}

func TestReadingStops(t *testing.T) { lastStep.Stops(t, sample) }

func FuzzRead(f *testing.F) { lastStep.Fuzz(f, sample, binarySample()) }

// Wherever the results of a real run are cut, the steps that are read are those of the whole file.
func TestACutInsideTheResultsLeavesWholeSteps(t *testing.T) {
	data := testenv.Must(os.ReadFile(testenv.Fixture(t, "faults/response.frd")))
	open := func(n int) (*mesh.Series, error) {
		return read(t.Context(), nil, func(use func([]byte) error) error { return use(data[:n]) })
	}
	want := slices.Concat(slices.Repeat([]string{"modes"}, 3), slices.Repeat([]string{"frequency response"}, 7))
	if got := testenv.Must(open(len(data))).Analyses; !slices.Equal(got, want) {
		t.Errorf("the analyses are %q", got)
	}
	last := bytes.LastIndex(data, []byte(" -4  DISPI"))
	for n := last; n < bytes.LastIndex(data, []byte(" -3")); n += 7 {
		s, err := open(n)
		if err != nil || s.Len() != 9 {
			t.Fatalf("cut at %d: got %v and %v", n, s, err)
		}
		readtest.Says(t, testenv.Must(s.Step(8)), "ends inside a block")
	}
}
