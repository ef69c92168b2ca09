package examples

import (
	"encoding/json"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
)

// A report has what the examples read from the JSON of any command.
type report struct {
	solverReport
	ChernNumber float64 `json:"chern_number"`
	Gap         float64
	Dimensions  []float64
	Eigenvalues []float64
	Results     map[string]struct{ Order float64 }
}

func runStep(args []string, dvbConvert func(args []string) ([]byte, error)) (r report, err error) {
	if !slices.Contains([]string{"check", "cohomology", "integrate", "spectrum", "study"}, args[0]) {
		_, err := dvbConvert(args)
		return r, err
	}
	out, err := dvbConvert(append(args, "--json"))
	if err == nil {
		err = json.Unmarshal(out, &r)
	}
	return r, err
}

// cellArray returns the mesh of a file, and one of its cell arrays.
func cellArray(path, name string) (*mesh.Mesh, *mesh.Field, error) {
	m, err := formats.Read(path)
	if err != nil {
		return nil, nil, err
	}
	i := slices.IndexFunc(m.CellFields, func(f mesh.Field) bool { return f.Name == name })
	if i < 0 {
		return nil, nil, fmt.Errorf("%s has no cell array %s", path, name)
	}
	return m, &m.CellFields[i], nil
}

// sumOver returns the sum of the values in a cell array of a file.
func sumOver(path, name string) (float64, error) {
	_, f, err := cellArray(path, name)
	if err != nil {
		return 0, err
	}
	return floats.Sum(f.Values), nil
}

// integral returns the integral of each component of a cell array over the triangles of a file.
func integral(path, name string) ([]float64, error) {
	m, f, err := cellArray(path, name)
	if err != nil {
		return nil, err
	}
	sum := make([]float64, f.Components)
	for c := range m.NumCells() {
		var t r3.Triangle
		for j, p := range m.Cell(c) {
			t[j] = r3.Vec{X: m.Points[3*p], Y: m.Points[3*p+1], Z: m.Points[3*p+2]}
		}
		for j := range sum {
			sum[j] += f.At(c, j) * t.Area()
		}
	}
	return sum, nil
}
