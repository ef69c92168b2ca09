package exporters_test

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func tetrahedron(side float64) *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, side, 0, 0, 0, side, 0, 0, 0, side}}
	m.AddCell(mesh.Tetra, 0, 1, 2, 3)
	return m
}

// growing is a series of two steps. alter sees the second before it is returned.
func growing(alter func(*mesh.Mesh) error) *mesh.Series {
	return &mesh.Series{Times: []float64{0, 1}, Step: func(i int) (*mesh.Mesh, error) {
		m := tetrahedron(float64(2 + i))
		if i == 0 {
			return m, nil
		}
		return m, alter(m)
	}}
}

// overEarlierOutput runs body for every format on a path that already holds an output, whose files it is given.
func overEarlierOutput(t *testing.T, body func(t *testing.T, path string, files map[string]string)) {
	for _, extension := range exporters.Extensions {
		t.Run(extension, func(t *testing.T) {
			dir := t.TempDir()
			path := filepath.Join(dir, "out"+strings.ToUpper(extension))
			testenv.Must(exporters.Write(t.Context(), path, tetrahedron(1), exporters.Options{}))
			body(t, path, testenv.Snapshot(t, dir))
		})
	}
}

func wantUntouched(t *testing.T, path string, before map[string]string) {
	t.Helper()
	if after := testenv.Snapshot(t, filepath.Dir(path)); !maps.Equal(before, after) {
		t.Errorf("the folder has changed, and holds %q", slices.Sorted(maps.Keys(after)))
	}
}

func wantFailure(t *testing.T, text string) func([]string, error) {
	return func(_ []string, err error) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got the error %v, want one with %q", err, text)
		}
	}
}

// A writer may refuse, or give a side file another name.
func TestNoFileOverwritesAnInput(t *testing.T) {
	overEarlierOutput(t, func(t *testing.T, path string, files map[string]string) {
		dir := filepath.Dir(path)
		for name := range files {
			if strings.HasSuffix(name, "/") {
				continue
			}
			inputs := []string{filepath.Join(dir, name)}
			attempt := func(s *mesh.Series, opt exporters.Options) {
				before := testenv.Snapshot(t, dir)
				if _, err := exporters.WriteSeries(t.Context(), path, s, opt); err != nil || inputs[0] == path {
					wantFailure(t, "would overwrite the input")(nil, err)
					wantUntouched(t, path, before)
				} else if testenv.Snapshot(t, dir)[name] != before[name] {
					t.Errorf("%s is overwritten", name)
				}
			}
			m := tetrahedron(2)
			attempt(mesh.Still(m), exporters.Options{Inputs: inputs})
			m.Sources = inputs
			attempt(mesh.Still(m), exporters.Options{})
			if exporters.KeepsSteps(path) {
				late := growing(func(m *mesh.Mesh) error { m.Sources = inputs; return nil })
				attempt(late, exporters.Options{})
			}
		}
	})
}

func TestFailureLeavesEarlierOutput(t *testing.T) {
	overEarlierOutput(t, func(t *testing.T, path string, files map[string]string) {
		defer wantUntouched(t, path, files)
		dangling := tetrahedron(2)
		dangling.Nodes[3] = 4
		wantFailure(t, "names the point 4")(exporters.Write(t.Context(), path, dangling, exporters.Options{}))
		wantFailure(t, "no mesh")(exporters.Write(t.Context(), path, nil, exporters.Options{}))
		if exporters.KeepsSteps(path) {
			broken := growing(func(*mesh.Mesh) error { return errors.New("step 1 is broken") })
			wantFailure(t, "step 1 is broken")(exporters.WriteSeries(t.Context(), path, broken, exporters.Options{}))
		}
	})
}

func TestCancellingLeavesEarlierOutput(t *testing.T) {
	overEarlierOutput(t, func(t *testing.T, path string, files map[string]string) {
		defer wantUntouched(t, path, files)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if !exporters.KeepsSteps(path) {
			cancel()
		}
		_, err := exporters.WriteSeries(ctx, path, growing(func(*mesh.Mesh) error { cancel(); return nil }),
			exporters.Options{})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got the error %v", err)
		}
	})
}

func TestUnknownOutputsAreRefusedEarly(t *testing.T) {
	dir := t.TempDir()
	wantFailure(t, strings.Join(exporters.Extensions, " ")+" .h5")(nil, exporters.Check(filepath.Join(dir, "a.vtx")))
	wantFailure(t, "absent")(nil, exporters.Check(filepath.Join(dir, "absent", "a.vtu")))
	wantFailure(t, "WriteArchive")(exporters.Write(t.Context(), filepath.Join(dir, "a.h5"),
		tetrahedron(1), exporters.Options{}))
	wantFailure(t, "only a .vtm")(exporters.WriteBlocks(t.Context(),
		filepath.Join(dir, "a.vtu"), nil, exporters.Options{}))
}

func TestOneStepOfManyComesWithANote(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.vtu")
	notes := testenv.Must(exporters.WriteSeries(t.Context(), path, growing(nil), exporters.Options{}))
	if len(notes) != 1 || !strings.Contains(notes[0], "only step 0 of 2") {
		t.Errorf("got the notes %q", notes)
	}
	if got := testenv.Must(formats.Read(path)).Points; !slices.Equal(got, tetrahedron(2).Points) {
		t.Errorf("got the points %v", got)
	}
}
