package source

import (
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
)

// A StepReader reads one time step.
type StepReader = func(step int) (*mesh.Mesh, error)

// ReadAhead returns a reader of n steps that holds no open file. session opens the files, calls its argument with a
// reader, and closes them. To open an HDF5 file costs more than a small step, and more the more steps it has. So
// when steps are asked for in order, one session also reads the next ones, as long as they are small.
func ReadAhead(n int, session func(use func(StepReader)) error) StepReader {
	const mostSteps, mostValues = 256, 1 << 16
	var mu sync.Mutex
	// ahead has the steps from next on.
	var ahead []*mesh.Mesh
	next := -1
	return func(step int) (m *mesh.Mesh, err error) {
		mu.Lock()
		inOrder := step == next
		if next = step + 1; inOrder && len(ahead) > 0 {
			defer mu.Unlock()
			m, ahead[0], ahead = ahead[0], nil, ahead[1:]
			return m, nil
		}
		ahead = nil
		mu.Unlock()
		var further []*mesh.Mesh
		failure := session(func(read StepReader) {
			if m, err = read(step); err != nil || !inOrder {
				return
			}
			for values := countValues(m); values < mostValues && len(further) < min(mostSteps, n-step-1); {
				// A step that fails is read again when its turn comes.
				another, err := read(step + 1 + len(further))
				if err != nil {
					return
				}
				further, values = append(further, another), values+countValues(another)
			}
		})
		if failure != nil {
			return nil, failure
		}
		mu.Lock()
		defer mu.Unlock()
		if next == step+1 {
			ahead = further
		}
		return m, err
	}
}

func countValues(m *mesh.Mesh) int {
	count := len(m.Points) + len(m.Nodes)
	for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields) {
		count += len(f.Values) + len(f.Ints)
	}
	return count
}
