package text

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeGivesCleanText(t *testing.T) {
	const latin, wide = "name = \"Düse €\"\nk = 1\n", "name = \"Düse 𝔽 \uFFFD\"\nk = 1\n"
	for i, e := range []encoding.Encoding{
		charmap.Windows1252, unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
	} {
		want := wide
		if i == 0 {
			want = latin
		}
		for _, saved := range []string{want, strings.ReplaceAll(want, "\n", "\r")} {
			data, err := e.NewEncoder().Bytes([]byte(saved))
			if err != nil {
				t.Fatal(err)
			}
			before := string(data)
			if got, err := Decode(data); err != nil || string(got) != want || string(data) != before {
				t.Errorf("%v gives %q and %v, want %q", e, got, err, want)
			}
		}
	}
}

func TestCleanTextIsNotCopied(t *testing.T) {
	data := []byte("é = 1\r\nb = 2\n")
	if got, err := Decode(data); err != nil || &got[0] != &data[0] || len(got) != len(data) {
		t.Errorf("got %q and %v, want the same bytes", got, err)
	}
}

func TestBrokenWideTextIsAnError(t *testing.T) {
	for _, data := range []string{"\xff\xfea\x00\n\x00b", "\xff\xfea\x00\n\x00\x00\xd8b\x00"} {
		if _, err := Decode([]byte(data)); err == nil || !strings.HasPrefix(err.Error(), "line 2: the UTF-16") {
			t.Errorf("%q gives %v", data, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00\x3d\xd8\x00\xde"))
	f.Add([]byte("\xef\xbb\xbfD\xfcse\r\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := Decode(data)
		if err == nil && (!utf8.Valid(got) || strings.Count(string(got), "\r") != strings.Count(string(got), "\r\n")) {
			t.Fatalf("%q gives %q", data, got)
		}
	})
}
