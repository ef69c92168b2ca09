package main

import (
	"regexp"
	"strings"
)

// The library's messages name an option by its field, as in Options.GroupsFrom. The command shows its flag.
var (
	optionName = regexp.MustCompile(`\bOptions\.[A-Z][A-Za-z]*`)
	innerWord  = regexp.MustCompile(`([a-z])([A-Z])`)
	// otherFlags has the flags that are not spelled as their fields.
	otherFlags = map[string]string{
		"tolerance": "tol", "results": "result", "groups": "group", "fields": "field", "quantities": "quantity",
	}
)

// withFlags rewords a message of the library for the command line.
func withFlags(message string) string {
	return optionName.ReplaceAllStringFunc(message, func(name string) string {
		flag := strings.ToLower(innerWord.ReplaceAllString(strings.TrimPrefix(name, "Options."), "$1-$2"))
		if other, ok := otherFlags[flag]; ok {
			flag = other
		}
		return "--" + flag
	})
}
