//go:build interop

package cgns

import (
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// The CGNS library reads the files that the tests make, and writes them in both containers, links too.
func TestInteropTheLibraryConvertsTheSamples(t *testing.T) {
	linked := twins(n("GridCoordinates", link(">/Other/GridCoordinates")), mixed)
	for name, data := range map[string][]byte{
		"blocks": asADF(3.3, blocks(1, 2, 2, 2)), "polyhedra": allTwins["polyhedra of version 3"],
		"linked": asADF(3.3, n("Other:CGNSBase", ints{3, 3}, apexes), linked),
	} {
		want, path := readtest.Describe(testenv.Must(last(t.Context(), data))), testenv.WriteFile(t, "a", string(data))
		for _, container := range []string{"-a", "-h"} {
			testenv.Run(t, "cgnsconvert", "-f", container, path, path+container)
			m, err := lastStep(t.Context(), testenv.Must(source.Open(t.Context(), path+container)))
			if got := readtest.Describe(testenv.Must(m, err)); got != want {
				t.Errorf("%s, converted with %s, gives\n%s\nwant\n%s", name, container, got, want)
			}
		}
	}
}
