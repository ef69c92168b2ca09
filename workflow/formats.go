package workflow

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
)

// A Format is a family of files that is read, written or both.
type Format struct {
	Name string `json:"name"`
	// Read has the usual extensions of its inputs, which are told by content. Written has those that choose it.
	Read    []string `json:"read"`
	Written []string `json:"written"`
}

// An UnreadFormat is one that is refused by name.
type UnreadFormat struct {
	Name       string   `json:"name"`
	Extensions []string `json:"extensions"`
	// Advice tells how to come by a file that is read.
	Advice string `json:"advice"`
}

// A FormatList is what [Formats] returns.
type FormatList struct {
	Formats []Format       `json:"formats"`
	NotRead []UnreadFormat `json:"not_read"`
}

// Formats lists the formats that are read or written, and the known ones that are not.
func Formats() FormatList {
	list := FormatList{Formats: supportedFormats()}
	for _, r := range formats.Refusals() {
		list.NotRead = append(list.NotRead, UnreadFormat{r.Name, r.Extensions, r.Advice})
	}
	return list
}

func supportedFormats() []Format {
	var list []Format
	for _, f := range formats.List() {
		list = append(list, Format{Name: f.Name, Read: f.Extensions, Written: []string{}})
	}
	for _, w := range exporters.Formats() {
		i := slices.IndexFunc(list, func(f Format) bool { return f.Name == w.Name })
		if i < 0 {
			i, list = len(list), append(list, Format{Name: w.Name, Read: []string{}})
		}
		list[i].Written = w.Extensions
	}
	slices.SortFunc(list, func(a, b Format) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	return list
}
