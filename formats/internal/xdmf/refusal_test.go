package xdmf_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
)

func item(attributes, text string) string {
	return on(`<Attribute Name="a"><DataItem ` + attributes + `>` + text + `</DataItem></Attribute>`)
}

func cells(attributes, text string) string {
	return domain(`<Grid>` + geometry + `<Topology ` + attributes + `><DataItem>` + text +
		`</DataItem></Topology></Grid>`)
}

// doubling repeats a pattern in which each level names the next one twice.
func doubling(pattern string) (text string) {
	for level := range 60 {
		text += fmt.Sprintf(pattern, level, level+1)
	}
	return text
}

func TestRefusals(t *testing.T) {
	dir := folder(t)
	for _, c := range []struct{ content, want string }{
		{"<Xdmf>\n<Domain>\n<Gri", "line 3: the file is cut short"},
		{domain(""), "no Grid"},
		{domain(`<Grid Name="g"/>`), `Grid "g": has no Geometry`},
		{item("", "1 2\n3 x"), `line 2: "x" is not a number`},
		{item("", "1 2 3"), `Attribute "a": has 3 values for 4 nodes`},
		{item(`Dimensions="2000000000"`, "1 2 3 4"), "has the Dimensions (2000000000), but its data has the shape (4)"},
		{item(`Format="HDF" Dimensions="4"`, "data.h5:/x"), "its data has the shape (4, 2)"},
		{item(`Format="HDF"`, "absent.h5:/x"), "absent.h5"},
		{item(`Format="HDF"`, "data.h5:/absent"), "data.h5: /absent: not in the file"},
		{item(`Format="HDF"`, "values.txt:/x"), "not an HDF5 file"},
		{item(`Format="Binary" Dimensions="2000000000"`, "values.bin"), "has 8 bytes, too few"},
		{item(`ItemType="HyperSlab"`, "<DataItem>1 1 4</DataItem><DataItem>1 2 3 4</DataItem>"),
			"selects beyond the 4 entries"},
		{item(`ItemType="HyperSlab"`, `<DataItem>0 0 1 1 2000000000 0</DataItem>`+
			`<DataItem Dimensions="2000000000 0"/>`), "has 0 values for 4 nodes"},
		{cells(`Type="Triangle"`, "0 1 4"), "refers to point 4"},
		{cells(`Type="Triangle"`, "0 1 1.5"), "entry 2 is 1.5, which is no index"},
		{cells(`Type="Triangle" NumberOfElements="2"`, "0 1 2"), "states 2 cells, but its data makes 1"},
		{cells(`Type="Mixed"`, "4 0 1 2 5 0"), "the data ends within cell 1"},
		{cells(`Type="Mixed"`, "99 0"), "cell 0 has the type 99"},
		{cells(`Type="3DSMesh"`, ""), `"3dsmesh" cannot be read`},
		{strings.Replace(on(""), "0 0 1 0", "0 nan 1 0", 1), "not finite"},
		{on(`<Time Value="soon"/>`), "not a finite number"},

		{domain(strings.Repeat("<Grid>", 1000)), "levels of XML nesting"},
		{domain(`<xi:include href="loop.xmf"/>`), "includes itself"},
		{domain(`<xi:include xpointer="xpointer(//Absent)"/>`), "nothing matches"},
		{domain(`<xi:include xpointer="xpointer(//Grid[last()])"/>`), "beyond the XPath"},
		{domain(`<DataItem Reference="/Xdmf/Domain/DataItem"/>`), "levels of nesting"},
		{domain(`<Grid GridType="Tree"><Grid Reference="/Xdmf/Domain/Grid"/></Grid>`), "levels of nesting"},
		{`<!DOCTYPE Xdmf [<!ENTITY a "&b;"><!ENTITY b "&a;">]>` + domain("&a;"), `the entity "a" contains itself`},
		{`<!DOCTYPE Xdmf [<!ENTITY e60 "">` + doubling(`<!ENTITY e%d "&e%d;&e%[2]d;">`) + `]>` + domain("&e0;"),
			"steps of expansion"},
		{domain(doubling(`<Grid GridType="Tree" Name="%d">`+
			strings.Repeat(`<xi:include xpointer="xpointer(//Grid[@Name='%[2]d'])"/>`, 2)+`</Grid>`) +
			`<Grid Name="60"/>`), "steps of expansion"},
		{on(`<Attribute><DataItem Reference="//*[@Name='0']"/></Attribute><DataItem Name="60">1</DataItem>` +
			doubling(`<DataItem Name="%d" ItemType="Function" Function="JOIN($0;$0)">`+
				`<DataItem Reference="//*[@Name='%d']"/></DataItem>`)),
			"far more than their files hold"},

		// These are refused by their spelling, and the reader has no means to open a connection.
		{domain(`<xi:include href="file://` + dir + `/square.xmf"/>`), "only local files are read"},
		{domain(`<xi:include href="/` + dir + `/square.xmf"/>`), "only local files are read"},
		{domain(`<xi:include href="."/>`), "is not a regular file"},
		{item("", `<xi:include parse="text" href="`+dir+`/values.txt"/>`), "outside the XDMF file's folder"},
		{`<!DOCTYPE Xdmf [<!ENTITY a SYSTEM "../values.txt">]>` + domain("&a;"), "outside the XDMF file's folder"},
	} {
		_, err := read(t, dir, c.content)
		hdf5test.Refuses(t, err, c.want)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range slices.Sorted(maps.Keys(variants)) {
		f.Add(variants[name].content)
	}
	dir := folder(f)
	f.Fuzz(func(t *testing.T, content string) { hdf5test.Exercise(open(t, dir, content, formats.Options{})) })
}
