package table

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
)

var spellings = []string{
	"1,2,0\n,,\n3,4.5,0\n",
	"1 2\n\n# far\n3\t4.5", "\ufeffx;y\r\n1;2\r\n3;4.5\r\n", "1,\t2\n3,\t4.5\n", "1\t2\r3\t4.5\r",
	"name,Y,\"X\"\n\"a, b\",2,1\nc,4.5,3\n", "\"T\",\"Points:0\",\"Points:1\",\"Points:2\"\n,1,2,0\n7,3,4.5,0\n",
}

func TestPoints(t *testing.T) {
	for _, data := range spellings {
		got, err := Points(t.Context(), []byte(data))
		if err != nil || !slices.Equal(got, [][3]float64{{1, 2}, {3, 4.5}}) {
			t.Errorf("%q: got %v, %v", data, got, err)
		}
	}
	for data, want := range map[string]string{
		"x,y\n#N/A,2\n1,2\n": "line 2",
		"":                   "no point", "x,y\n": "no point", "1,2,3,4\n": "line 1: expected up to three",
		"a,b\n1,2\n": "line 1: expected",
		"1,2\n3\n":   "line 2: it has 1 columns", "1,2\n\n3,nan\n": `line 3: "nan" is not`, "1,5;2,5\n": "line 1",
	} {
		if _, err := Points(t.Context(), []byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestALongTableKeepsItsOrder(t *testing.T) {
	const n = 70_000
	var file bytes.Buffer
	if err := WriteHeader(&file, []string{"=1+1", "x", "a,b"}); err != nil {
		t.Fatal(err)
	}
	err := WriteLines(t.Context(), &file, n, func(text []byte, i int) []byte {
		return AppendNumbers(AppendInt(text, int64(i)), float64(i)/8, math.NaN())
	})
	if want := "'=1+1,x,\"a,b\"\n0,0,\n1,0.125,\n"; err != nil || !strings.HasPrefix(file.String(), want) {
		t.Fatalf("got %.40q, %v", &file, err)
	}
	points, err := Points(t.Context(), file.Bytes())
	if err != nil || len(points) != n {
		t.Fatalf("got %d points, %v", len(points), err)
	}
	for i, x := range points {
		if x[0] != float64(i)/8 {
			t.Fatalf("point %d is %v", i, x)
		}
	}
}

func FuzzPoints(f *testing.F) {
	for _, data := range spellings {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if points, err := Points(t.Context(), data); err == nil && (len(points) == 0 || len(points) > len(data)) {
			t.Errorf("%d bytes give %d points", len(data), len(points))
		}
	})
}
