package vtu

import (
	"bufio"
	"fmt"
	"path/filepath"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/stage"
	"github.com/dvb/dvb/internal/vtkcell"
)

// WriteIndex adds the .pvtu file path, which joins the .vtu files pieces, named relative to its folder.
// Each piece is written with [Options.Piece], and has the fields and the groups of like, even if empty.
func WriteIndex(set *stage.Set, path string, like *mesh.Mesh, pieces []string) error {
	arrays, _ := vtkcell.Flatten(like, vtkcell.Target{Piece: true})
	return set.Write(path, func(w *bufio.Writer) error {
		declare := func(tag string, arrays ...vtkcell.Array) {
			fmt.Fprintf(w, "<%s>\n", tag)
			for _, a := range arrays {
				fmt.Fprintf(w, "  <PDataArray%s/>\n", attributes(a))
			}
			fmt.Fprintf(w, "</%s>\n", tag)
		}
		Open(w, "PUnstructuredGrid", "")
		w.WriteString("<PUnstructuredGrid GhostLevel=\"0\">\n")
		declare("PPointData", arrays.Point...)
		declare("PCellData", arrays.Cell...)
		declare("PPoints", vtkcell.NewArray("Points", 3, like.Points))
		for _, piece := range pieces {
			fmt.Fprintf(w, "<Piece Source=%s/>\n", Quote(filepath.ToSlash(piece)))
		}
		w.WriteString("</PUnstructuredGrid>\n</VTKFile>\n")
		return nil
	})
}
