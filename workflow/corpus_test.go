package workflow_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// By the divergence theorem, the flux of the position is the dimension times the size.
func TestFluxOfThePositionOnMeshesOfOthers(t *testing.T) {
	paths := testenv.SolverFiles(t)
	for _, specimen := range testenv.Corpus(t) {
		paths = append(paths, specimen.Path)
	}
	for _, path := range paths {
		m, err := formats.Read(path)
		if err != nil {
			continue // The tests of the formats tell which files are refused, and why.
		}
		dim := m.Dimension()
		if dim < 2 || adjacency.Space(m) != dim {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			var told []string
			o := workflow.IntegrateOptions{Options: workflow.Options{Step: new(0)}}
			o.Note = func(note string) {
				if !slices.ContainsFunc(m.Notes, func(read string) bool { return strings.HasSuffix(note, read) }) {
					told = append(told, note)
				}
			}
			position := [...]string{2: "flux([x,y,0])", 3: "flux([x,y,z])"}[dim]
			report, err := workflow.Integrate(t.Context(), path, []string{"1", position}, o)
			if err != nil {
				t.Fatal(err)
			}
			ratio := report.Rows[1].Value[0] / (float64(dim) * report.Rows[0].Value[0])
			switch {
			case math.Abs(ratio-1) < 1e-8 && told == nil:
			case told == nil:
				t.Errorf("the flux is %.10g of what it should be, with no note", ratio)
			default:
				t.Logf("the flux is %.10g of what it should be, with the notes %q", ratio, told)
			}
		})
	}
}
