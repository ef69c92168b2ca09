package vtu

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/codec/stage"
)

// A declaration is an array of a piece: the element that holds it, its name,
// and as XML its attributes and those of the element that give it a role.
type declaration struct{ element, name, attributes, roles string }

// WriteIndex adds the .pvtu file path, which joins the .vtu files pieces, named relative to its folder.
// They are in place, and were written with [Options.Piece]. It declares the arrays that every piece
// with cells has, and the notes name the rest.
func WriteIndex(set *stage.Set, path string, pieces []string) (notes []string, err error) {
	var all []declaration
	var kept []string
	count := map[declaration]int{}
	for _, piece := range pieces {
		arrays, empty, err := readDeclarations(filepath.Join(filepath.Dir(path), piece))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", piece, err)
		}
		for i := 0; i < len(arrays) && !empty; i++ {
			count[arrays[i]]++
			if count[arrays[i]] == 1 {
				all = append(all, arrays[i])
			}
		}
		if !empty {
			kept = append(kept, piece)
		}
	}
	if kept == nil {
		return nil, fmt.Errorf("%s: no part has a cell", path)
	}
	all = slices.DeleteFunc(all, func(d declaration) bool {
		if count[d] < len(kept) {
			notes = append(notes, fmt.Sprintf("the array %q is in %d of %d pieces, so %s leaves it out",
				d.name, count[d], len(kept), path))
		}
		return count[d] < len(kept)
	})
	return notes, set.Write(path, func(w *bufio.Writer) error {
		Open(w, "PUnstructuredGrid", "")
		w.WriteString("<PUnstructuredGrid GhostLevel=\"0\">\n")
		for _, element := range []string{"PointData", "CellData", "Points"} {
			roles, list := "", ""
			for _, d := range all {
				if d.element == element {
					roles += d.roles
					list += "  <PDataArray" + d.attributes + "/>\n"
				}
			}
			fmt.Fprintf(w, "<P%s%s>\n%s</P%[1]s>\n", element, roles, list)
		}
		for _, piece := range kept {
			fmt.Fprintf(w, "<Piece Source=%s/>\n", Quote(filepath.ToSlash(piece)))
		}
		w.WriteString("</PUnstructuredGrid>\n</VTKFile>\n")
		return nil
	})
}

// readDeclarations reads the head of a piece, as far as its cells.
func readDeclarations(path string) (arrays []declaration, empty bool, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, false, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	decoder, element := xml.NewDecoder(f), xml.StartElement{}
	for element.Name.Local != "Cells" {
		token, err := decoder.Token()
		if err != nil {
			return nil, false, err
		}
		tag, ok := token.(xml.StartElement)
		if ok && tag.Name.Local != "DataArray" {
			element = tag.Copy()
			empty = empty || slices.Contains(tag.Attr, xml.Attr{Name: xml.Name{Local: "NumberOfCells"}, Value: "0"})
		} else if ok && element.Name.Local != "FieldData" {
			arrays = append(arrays, declare(element, tag.Attr))
		}
	}
	return arrays, empty, nil
}

func declare(element xml.StartElement, attributes []xml.Attr) declaration {
	d := declaration{element: element.Name.Local}
	for _, a := range attributes {
		if key := a.Name.Local; key == "Name" {
			d.name = a.Value
		} else if key != "type" && key != "IdType" && !strings.Contains(key, "Component") {
			continue
		}
		d.attributes += " " + a.Name.Local + "=" + Quote(a.Value)
	}
	for _, a := range element.Attr {
		if a.Value == d.name {
			d.roles += " " + a.Name.Local + "=" + Quote(a.Value)
		}
	}
	return d
}
