package exporters

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/formats"
)

// Formats returns the formats that can be written, with the extensions that choose each.
// The last is the archive, which takes [WriteArchive].
func Formats() []formats.Format {
	var list []formats.Format
	for _, w := range table {
		i := slices.IndexFunc(list, func(f formats.Format) bool { return f.Name == w.name })
		if i < 0 {
			i, list = len(list), append(list, formats.Format{Name: w.name})
		}
		list[i].Extensions = append(list[i].Extensions, strings.Fields(w.extensions)...)
	}
	return append(list, formats.Format{Name: "archive", Extensions: []string{archiveExtension}})
}

// writers holds the rows of the table by extension.
var writers = func() map[string]writer {
	byExtension := map[string]writer{}
	for _, w := range table {
		for _, extension := range strings.Fields(w.extensions) {
			byExtension[extension] = w
		}
	}
	return byExtension
}()
