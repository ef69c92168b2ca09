// Package xdmf writes XDMF 3, with its data in an HDF5 file beside it.
package xdmf

import (
	"bufio"
	"context"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// The elements of the file. Readers of tags take the earliest Attribute of a Grid.
type (
	document struct {
		XMLName xml.Name `xml:"Xdmf"`
		Version string   `xml:",attr"`
		Grids   []grid   `xml:"Domain>Grid"`
	}
	grid struct {
		Name           string `xml:",attr"`
		GridType       string `xml:",attr"`
		CollectionType string `xml:",attr,omitempty"`
		Time           *instant
		Topology       *topology
		Geometry       *geometry
		Attribute      []attribute
		Information    *information
		Grid           []grid
	}
	instant struct {
		Value float64 `xml:",attr"`
	}
	topology struct {
		TopologyType     string `xml:",attr"`
		NumberOfElements int    `xml:",attr"`
		NodesPerElement  int    `xml:",attr,omitempty"`
		DataItem         dataItem
	}
	geometry struct {
		GeometryType string `xml:",attr"`
		DataItem     dataItem
	}
	attribute struct {
		Name          string `xml:",attr"`
		AttributeType string `xml:",attr"`
		Center        string `xml:",attr"`
		DataItem      dataItem
	}
	information struct {
		Name  string `xml:",attr"`
		Value int    `xml:",attr"`
		Text  []byte `xml:",cdata"`
	}
	dataItem struct {
		Dimensions string `xml:",attr"`
		NumberType string `xml:",attr"`
		Precision  int    `xml:",attr"`
		Format     string `xml:",attr"`
		Source     string `xml:",chardata"`
	}
)

// owner is the attribute in which a data file names the XDMF file that it was written for.
const owner = "dvb_xdmf"

// Write adds the XDMF file and its data file to s.
func Write(ctx context.Context, s *stage.Set, path string, series *mesh.Series, order vtkcell.Order) ([]string, error) {
	opening, err := series.Step(0) // It tells s of the inputs.
	if err != nil {
		return nil, err
	}
	data, temp, notes, err := dataFile(s, path)
	if err != nil {
		return nil, err
	}
	w := &writer{order: order, notes: notes}
	var grids []grid
	var stepErr error
	err = hdf5.Create(ctx, temp, func(h *hdf5.Writer) {
		h.Attribute("/", owner, filepath.Base(path))
		w.heavy = heavy{Writer: h, file: filepath.Base(data), latest: map[string]stored{}}
		grids, stepErr = w.series(series, opening)
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", data, err)
	} else if stepErr != nil {
		return nil, stepErr
	}
	return w.notes, s.Write(path, func(out *bufio.Writer) error {
		text, err := xml.MarshalIndent(document{Version: "3.0", Grids: grids}, "", "  ")
		fmt.Fprintf(out, "%s%s\n", xml.Header, text)
		return err
	})
}

// dataFile stages a.h5 for a.xdmf. The user did not name it, so if a.h5 is an input,
// or anything but the data of an earlier a.xdmf, it stages a.xdmf.h5 instead.
func dataFile(s *stage.Set, path string) (final, temp string, notes []string, err error) {
	folder, name := filepath.Split(path)
	// Readers trim the file's name, and end it at a colon.
	clean := strings.TrimSpace(vtkcell.Clean(name, `:\`))
	for _, stem := range []string{strings.TrimSuffix(clean, filepath.Ext(clean)), clean} {
		final = folder + stem + ".h5"
		if _, absent := os.Lstat(final); absent == nil && ownerOf(final) != name {
			err = fmt.Errorf("%s: the data of %s would replace this file, which holds something else; "+
				"choose another name", final, name)
		} else if temp, err = s.Path(final); err == nil {
			return final, temp, notes, nil
		}
		notes = []string{fmt.Sprintf("%s is in use, so the data goes to %s.h5", final, folder+clean)}
	}
	return "", "", nil, err
}

func ownerOf(path string) string {
	name, _ := hdf5.View(path, func(root hdf5.Node) (string, error) { return root.Text(owner) })
	return name
}
