package xmltree_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/xmltree"
	"github.com/dvb/dvb/internal/testing/testenv"
)

const sample = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE a [<!-- > -->]>
<a k="1 &lt; 2">
<x:b/>one<c>
1<!-- -->2<!-- --> <!-- -->3 &amp; <![CDATA[<4>]]></c>
<d>
5
x</d></a> ignored <`

func describe(e *xmltree.Element) string {
	s := fmt.Sprintf("%s@%d%q", e.Name, e.Line, e.Text)
	for _, child := range e.Children {
		s += "(" + describe(child) + ")"
	}
	return s
}

func TestTextAndLines(t *testing.T) {
	root := testenv.Must(xmltree.Parse([]byte(sample), ""))
	const want = `a@3"one"(b@4"")(c@4"\n12 3 & <4>")(d@6"\n5\nx")`
	if got := describe(root); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if root.Attribute("k") != "1 < 2" || root.Child("d").LineAt(3) != 8 || root.Child("z").Child("z") != nil {
		t.Errorf("k is %q, and x is on line %d", root.Attribute("k"), root.Child("d").LineAt(3))
	}
}

func TestStopsAtTheLastElement(t *testing.T) {
	root := testenv.Must(xmltree.Parse([]byte("<a><b/><raw>\x00<\xff"), "raw"))
	if got := describe(root); got != `a@1""(b@1"")(raw@1"")` {
		t.Error(got)
	}
}

func TestRefusals(t *testing.T) {
	for data, want := range map[string]string{
		"":                         "line 1: the file has no XML element",
		"<a>\n\n<b":                "line 3: the file is cut short",
		"<a>\n1\n</b>":             "line 3: element <a> closed by </b>",
		"<a>\n&b;\n</a>":           "line 2: invalid character entity &b;",
		strings.Repeat("<a>", 300): "levels of XML nesting",
	} {
		_, err := xmltree.Parse([]byte(data), "")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gives %v, want %q", data, err, want)
		}
	}
}

// FuzzParse holds the words of the outermost element against those that encoding/xml finds by itself.
func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte("<a>1<b/> <b>2</b>3&#32;4</a>"))
	f.Fuzz(func(t *testing.T, data []byte) {
		before := slices.Clone(data)
		root, err := xmltree.Parse(data, "")
		if !bytes.Equal(data, before) {
			t.Fatal("the input was changed")
		}
		var want string
		if err != nil || xml.Unmarshal(data, &want) != nil {
			return
		}
		if !slices.Equal(strings.Fields(string(root.Text)), strings.Fields(want)) {
			t.Errorf("got %q, want %q", root.Text, want)
		}
	})
}
