package source_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
)

func TestReadingAheadChangesOnlyHowOftenFilesAreOpened(t *testing.T) {
	const steps, broken = 1000, 500
	sessions := 0
	read := source.ReadAhead(steps, func(use func(source.StepReader)) error {
		sessions++
		use(func(step int) (*mesh.Mesh, error) {
			if step == broken || step >= steps {
				return nil, errors.New("no such step")
			}
			return &mesh.Mesh{Points: []float64{float64(step), 0, 0}}, nil
		})
		return nil
	})
	order := []int{7, 8, 9, 3, 10, 10, 11}
	for step := range steps {
		order = append(order, step)
	}
	for _, step := range order {
		m, err := read(step)
		if (err != nil) != (step == broken) || err == nil && !slices.Equal(m.Points, []float64{float64(step), 0, 0}) {
			t.Fatalf("step %d is %v, with the error %v", step, m, err)
		}
	}
	if sessions > 16 {
		t.Errorf("the files were opened %d times", sessions)
	}
}
