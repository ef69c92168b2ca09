package vtk

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/xmltree"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

type element = xmltree.Element

// count returns an attribute that counts something, or absent if there is none.
func count(e *element, name string, absent int) (int, error) {
	value := strings.TrimSpace(e.Attribute(name))
	if value == "" {
		return absent, nil
	}
	n, err := strconv.ParseInt(value, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %s, which is not a whole number", name, text.Quote([]byte(value)))
	}
	return int(n), limits.Count("items in "+name, n)
}

// A document is a parsed XML file.
type document struct {
	root *element
	// appended is what follows the XML. It need not be text.
	appended []byte
	size     int
	unwanted source.Unwanted
}

// at places an error at the line of e.
func (d *document) at(e *element, err error) error {
	if err == nil {
		return nil
	}
	what := "<" + e.Name + ">"
	if name := e.Attribute("Name"); name != "" {
		what = "array " + text.Quote([]byte(name))
	}
	return fmt.Errorf("line %d: %s: %w", e.Line, what, err)
}

func parseXML(data []byte) (*document, error) {
	data, err := text.Narrow(data)
	if err != nil {
		return nil, err
	}
	d, markup := &document{size: len(data)}, data
	if _, rest, found := bytes.Cut(data, []byte("<AppendedData")); found {
		_, rest, _ = bytes.Cut(rest, []byte(">"))
		markup = data[:len(data)-len(rest)]
		d.appended = bytes.TrimPrefix(bytes.TrimLeft(rest, " \t\r\n"), []byte("_"))
	}
	if markup, err = text.Decode(markup); err != nil {
		return nil, err
	}
	if d.root, err = xmltree.Parse(markup, "AppendedData"); err != nil {
		return nil, err
	}
	if d.root.Name != "VTKFile" {
		return nil, d.at(d.root, errors.New("the outermost element is not VTKFile"))
	}
	return d, nil
}
