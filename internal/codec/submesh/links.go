package submesh

import "github.com/dvb/dvb/formats/mesh"

// Links returns the links with each point p replaced by number(p). A pair is dropped if one of its points gets a
// negative number, and a link if it loses its last pair.
func Links(links []mesh.Link, number func(p int32) int32) (kept []mesh.Link) {
	for _, link := range links {
		var pairs []int32
		for i := 0; i+1 < len(link.Pairs); i += 2 {
			copied, original := number(link.Pairs[i]), number(link.Pairs[i+1])
			if copied >= 0 && original >= 0 {
				pairs = append(pairs, copied, original)
			}
		}
		if pairs != nil {
			link.Pairs = pairs
			kept = append(kept, link)
		}
	}
	return kept
}
