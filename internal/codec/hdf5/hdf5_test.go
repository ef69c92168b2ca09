package hdf5_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func open(t *testing.T, path string) hdf5.Node {
	t.Helper()
	f := testenv.Must(hdf5.Open(path))
	t.Cleanup(f.Close)
	return f.Node
}

func failure[T any](_ T, err error) error { return err }

func TestConversionsAreExactOrRefused(t *testing.T) {
	root := open(t, hdf5test.Tree{
		"/whole": []float32{1, -2}, "/half": hdf5test.Rows([]float64{1, 2, 3, 4.5}, 2), "/nan": []float64{math.NaN()},
		"/wide": []int64{0, 1 << 32}, "/huge": []uint64{1 << 63}, "/negative": []int8{-1}, "/byte": []uint8{200},
		"/edge": []float64{1 << 63}, "/z": []complex128{1i}, "/text": []string{"a"},
	}.Write(t))
	if got := testenv.Must(hdf5.Load[int32](root.Child("whole"))); !slices.Equal(got, []int32{1, -2}) {
		t.Errorf("whole floats read as %v", got)
	}
	half := testenv.Must(root.Child("half").Dataset())
	for want, err := range map[string]error{
		"/half: row 1 holds 4.5, which is not a whole number":  failure(hdf5.Load[int32](root.Child("half"))),
		"/nan: row 0 holds NaN":                                failure(hdf5.Load[int64](root.Child("nan"))),
		"/wide: row 1 holds 4294967296, which is out of range": failure(hdf5.Load[int32](root.Child("wide"))),
		"/huge: row 0 holds 9223372036854775808":               failure(hdf5.Load[int64](root.Child("huge"))),
		"/edge: row 0 holds 9.223372036854776e+18":             failure(hdf5.Load[int64](root.Child("edge"))),
		"/negative: row 0 holds -1":                            failure(hdf5.Load[uint8](root.Child("negative"))),
		"/byte: row 0 holds 200":                               failure(hdf5.Load[int8](root.Child("byte"))),
		"/z: holds complex numbers, not real":                  failure(hdf5.Load[float64](root.Child("z"))),
		"/text: holds text":                                    failure(hdf5.Load[float64](root.Child("text"))),
		"/a/b: not in the file":                                failure(hdf5.Load[float64](root.Child("a/b"))),
		"/: not a dataset":                                     failure(root.Dataset()),
		"/z: not a group":                                      failure(root.Child("z").Members()),
		"/z: attribute n: not in the file":                     failure(root.Child("z").Int("n")),
		"/half: has 2 rows, but 2 are wanted from row 1 on":    failure(hdf5.ReadRows[float64](half, 1, 2)),
	} {
		hdf5test.Refuses(t, err, want)
	}
}

func TestOnlyHDF5FilesOpen(t *testing.T) {
	sound := testenv.Must(os.ReadFile(hdf5test.Tree{"/x": make([]float64, 1000)}.Write(t)))
	hdf5test.Refuses(t, failure(hdf5.Open(testenv.WriteFile(t, "a.h5", "text"))), "not an HDF5 file")
	hdf5test.Refuses(t, failure(hdf5.Open(t.TempDir())), "not a regular file")
	hdf5test.Refuses(t, failure(hdf5.Open(testenv.WriteFile(t, "a.h5", string(sound[:5000])))), "truncated file")
}

func TestManyGoroutines(t *testing.T) {
	var wg sync.WaitGroup
	for i := range int64(8) {
		wg.Go(func() {
			for range 10 {
				root := open(t, hdf5test.Tree{"/g/x": []int64{i}, "/g@name": "é"}.Write(t))
				members := testenv.Must(root.Child("g").Members())
				got := testenv.Must(hdf5.Load[int64](members[0]))
				if got[0] != i || testenv.Must(root.Child("g").Text("name")) != "é" {
					t.Errorf("goroutine %d read %v", i, got)
				}
				hdf5test.Refuses(t, failure(root.Child("absent").Dataset()), "/absent: not in the file")
			}
		})
	}
	wg.Wait()
}

func TestCancelledWrite(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := hdf5.Create(ctx, filepath.Join(t.TempDir(), "a.h5"), func(w *hdf5.Writer) {
		cancel()
		w.Dataset("/x", []float64{1})
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestReplacingKeepsPermissions(t *testing.T) {
	path := testenv.WriteFile(t, "a.h5", "")
	err := os.Chmod(path, 0o600)
	before := testenv.Must(os.Stat(path)).Mode()
	err = errors.Join(err, hdf5.Create(t.Context(), path, func(*hdf5.Writer) {}))
	if after := testenv.Must(os.Stat(path)).Mode(); err != nil || after != before || !hdf5.Is(path) {
		t.Errorf("the mode went from %v to %v, with the error %v", before, after, err)
	}
}

func TestLinks(t *testing.T) {
	got := hdf5.Links([]string{"a/b", "a_b", "", ".", "x", "x", "x_2"}, func(s string) string { return s })
	if want := []string{"a_b_2", "a_b", "_", "_.", "x", "x_3", "x_2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
