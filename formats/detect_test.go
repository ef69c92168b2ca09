package formats

import (
	"testing"

	"github.com/dvb/dvb/formats/internal/source"
)

func FuzzDetect(f *testing.F) {
	for _, head := range []string{"$MeshFormat\n", "solid a\nfacet", "# a\ng b\nv 1 2 3",
		"COFF 1 2 3", "ply\n", "<?xml?><VTKFile"} {
		f.Add([]byte(head))
	}
	f.Fuzz(func(t *testing.T, head []byte) {
		before := string(head)
		file := &source.File{Size: int64(len(head)), Head: head, Text: head, InMemory: true}
		for _, r := range readers {
			r.detect(file)
			if string(head) != before {
				t.Fatalf("looking for %s changed the input", r.name)
			}
		}
	})
}
