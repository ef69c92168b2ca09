package vtk

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

const timedPoint = `# vtk DataFile Version 2.0
a point
ASCII
DATASET POLYDATA
FIELD FieldData 1
TimeValue 1 1 float
0.1
POINTS 1 float
7 0 0
`

func openSeries(t *testing.T, name, series string) (*mesh.Series, error) {
	dir := readtest.Folder(t, map[string]string{"a.vtk": timedPoint, "s.vtk.series": series})
	return Open(t.Context(), testenv.Must(source.Open(t.Context(), filepath.Join(dir, name))))
}

func TestSeriesAndTimeValue(t *testing.T) {
	const series = `{"file-series-version": "1.0",
		"files": [{"name": "absent.vtk", "time": 2.5}, {"name": "a.vtk", "time": "-1"}]}`
	s := testenv.Must(openSeries(t, "s.vtk.series", series))
	if m := testenv.Must(s.Step(0)); !slices.Equal(s.Times, []float64{-1, 2.5}) || m.Points[0] != 7 {
		t.Errorf("got the times %v and the points %v", s.Times, m.Points)
	}
	if times := testenv.Must(openSeries(t, "a.vtk", "")).Times; !slices.Equal(times, []float64{0.1}) {
		t.Errorf("TimeValue gives %v", times)
	}
	for change, want := range map[string]string{
		"2.5}|2.5": "line 2", `, "time": 2.5|`: "entry 1 of files lacks", "2.5|1e999": "not a finite number",
		"a.vtk|s.vtk.series": "cannot be a part of another",
	} {
		from, to, _ := strings.Cut(change, "|")
		s, err := openSeries(t, "s.vtk.series", strings.Replace(series, from, to, 1))
		if err == nil {
			_, err = s.Step(0)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", change, err, want)
		}
	}
}

func FuzzSeries(f *testing.F) {
	f.Add(`{"files": [{"name": "a.vtk", "time": 1}]}`)
	f.Fuzz(func(t *testing.T, series string) {
		file, err := source.FromReader(t.Context(), strings.NewReader(series))
		if err != nil {
			return
		}
		file.Path = "s.series" // The files that it names are not opened.
		if times, steps, err := seriesSteps(t.Context(), file); err == nil && len(times) != len(steps) {
			t.Errorf("%d times have %d steps", len(times), len(steps))
		}
	})
}
