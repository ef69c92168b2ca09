//go:build interop

package hdf5_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropUnusualFiles(t *testing.T) {
	dir := t.TempDir()
	testenv.Python(t, "testdata/unusual.py", dir)
	t.Chdir(dir) // The other files are there to be found, were the links followed.
	root := open(t, filepath.Join(dir, "unusual.h5"))

	numbers := testenv.Must(root.Child("numbers").Members())
	for _, n := range numbers {
		ints, reals := testenv.Must(hdf5.Load[int32](n)), testenv.Must(hdf5.Load[float64](n))
		if len(numbers) != 14 || !slices.Equal(ints, []int32{0, 1, 100}) || !slices.Equal(reals, []float64{0, 1, 100}) {
			t.Errorf("%s, one of %d, reads as %v and %v", n.Path, len(numbers), ints, reals)
		}
	}
	for _, name := range []string{"64", "big", "matlab"} {
		if z := testenv.Must(hdf5.Load[complex128](root.Child("complex/" + name))); z[0] != 1-2i {
			t.Errorf("complex/%s reads as %v", name, z)
		}
	}
	for _, name := range []string{"str", "bytes", "fixed", "list"} {
		if s := testenv.Must(root.Text(name)); s != "héllo" {
			t.Errorf("attribute %s reads as %q", name, s)
		}
	}
	for _, name := range []string{"true", "uint8", "float", "one"} {
		if n := testenv.Must(root.Int(name)); n != 1 {
			t.Errorf("attribute %s reads as %d", name, n)
		}
	}
	packed := testenv.Must(hdf5.Load[int32](root.Child("lzf")))
	for i := range int32(50000) {
		if packed[i] != i/3%700 {
			t.Fatalf("value %d of the LZF data reads as %d", i, packed[i])
		}
	}
	for name, want := range map[string]string{
		"external/x": "links to another file", "indirect": "links to another file", "loop": "too many links",
		"stored": "lie in other files", "virtual": "lie in other files", "foreign": "(32015), which",
		"unwritten": "(1000000000, 3), more than a file of", "bomb": "more than a file of", "hollow": "past the limit",
	} {
		hdf5test.Refuses(t, failure(hdf5.Load[float64](root.Child(name))), want)
		if !root.Child(name).Exists() {
			t.Errorf("%s would be passed over in silence", name)
		}
	}
}
