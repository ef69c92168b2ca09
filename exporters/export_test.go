package exporters

import (
	"maps"
	"slices"
)

// Extensions lists every format that can be written.
var Extensions = slices.Sorted(maps.Keys(writers))
