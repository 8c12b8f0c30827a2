package model

import (
	"strings"
	"testing"
	"unicode"
)

var germanNamespaces = []Namespace{
	{ID: -1, Name: "Spezial"},
	{ID: 2, Name: "Benutzer", Aliases: []string{"Benutzerin"}},
	{ID: 6, Name: "Datei"},
	{ID: 100, Name: "Wörter_buch", CaseSensitive: true},
}

// wantBadInput fails unless err is a short BAD_INPUT refusal that mentions hint.
func wantBadInput(t *testing.T, input string, err error, hint string) {
	t.Helper()
	if CodeOf(err) != ErrorCodeBadInput || !strings.Contains(err.Error(), hint) || len(err.Error()) > 300 {
		t.Errorf("%.60q: got %v, want a short refusal that mentions %q", input, err, hint)
	}
}

func TestParseTitle(t *testing.T) {
	n := NewNamespaces(germanNamespaces)
	for raw, want := range map[string]Title{
		"Main Page":                        {0, "Main Page"},
		"__main \u00a0\u3000_page ":        {0, "Main page"},
		"a \u200e b\u202e":                 {0, "A b"},
		"e\u200f\u0301clair":               {0, "Éclair"},
		"i\u0307x":                         {0, "İx"},
		"ßtraße":                           {0, "ßtraße"},
		"საქართველო":                       {0, "საქართველო"},
		"ǆem":                              {0, "ǅem"},
		"100% R&D ; ~~ a/.b/...":           {0, "100% R&D ; ~~ a/.b/..."},
		"star Trek: voyager":               {0, "Star Trek: voyager"},
		": plain":                          {0, "Plain"},
		":template:x":                      {10, "X"},
		" tEMPLATE_talk _: _x":             {11, "X"},
		"Template:Talk:x":                  {10, "Talk:x"},
		"Talk:2001: A Space Odyssey":       {1, "2001: A Space Odyssey"},
		"image:a.png":                      {6, "A.png"},
		"WÖRTER BUCH:haus":                 {100, "haus"},
		"benutzerin:ada":                   {2, "Ada"},
		"User:192.000.002.010":             {2, "192.0.2.10"},
		"User talk:FE80:0:0:0:0:0:0:1":     {3, "fe80::1"},
		"User:FE80:0:0:0:0:0:0:1/sandbox":  {2, "fe80::1/sandbox"},
		"User:0:0:0:0:0:0:0:1":             {2, "::1"},
		"Help:192.000.002.010":             {12, "192.000.002.010"},
		"Help:" + strings.Repeat("X", 255): {12, strings.Repeat("X", 255)},
	} {
		if got, err := n.Parse(raw); err != nil || got != want {
			t.Errorf("Parse(%q) = %+v, %v; want %+v", raw, got, err, want)
		}
		checkTitleRoundTrip(t, n, raw)
	}
}

func TestParseTitleRefuses(t *testing.T) {
	n := NewNamespaces(germanNamespaces)
	for hint, titles := range map[string][]string{
		"empty":             {"", " _ ", ":", "Help: ", "\u200e"},
		"255 bytes":         {strings.Repeat("x", 256), strings.Repeat("é", 128), "ɐ" + strings.Repeat("x", 253)},
		"leave out":         {"a#b", "a<b", "a>b", "a[b", "a]b", "a|b", "a{b", "a}b", "User:fe80::1%<"},
		"control":           {"a\tb", "a\n", "a\x7f", "a\u0085", "User:192.0.2.1\n"},
		"UTF-8":             {"a\xffb", "a\ufffd", "a\x00"},
		"percent":           {"a%41", "%c3%a9"},
		"entity":            {"a&amp;b", "a&é;", "R&D;"},
		"signature":         {"a~~~"},
		"relative":          {".", "..", "./a", "../a", "a/./b", "a/../b", "a/.", "Help:a/.."},
		"one prefix":        {"Talk:Template:X", "talk: image : x", "Talk:Special:X"},
		"colon":             {"::a", "Help::a", "User::a"},
		"cannot hold pages": {"Special:Log", "media:a.png", "Spezial:Log", "ſpecial:Log"},
	} {
		for _, raw := range titles {
			_, err := n.Parse(raw)
			wantBadInput(t, raw, err, hint)
		}
	}
}

func TestParseTitleIn(t *testing.T) {
	n := NewNamespaces(nil)
	for raw, want := range map[string]Title{
		"infobox":   {NamespaceTemplate, "Infobox"},
		":infobox":  {NamespaceMain, "Infobox"},
		"user:ada":  {NamespaceUser, "Ada"},
		":user:ada": {NamespaceUser, "Ada"},
		"other:x":   {NamespaceTemplate, "Other:x"},
	} {
		if got, err := n.ParseIn(raw, NamespaceTemplate); err != nil || got != want {
			t.Errorf("ParseIn(%q) = %+v, %v; want %+v", raw, got, err, want)
		}
	}
}

func TestTitlePrefix(t *testing.T) {
	n := NewNamespaces(germanNamespaces)
	for _, c := range []struct {
		raw      string
		want     Title
		prefixed bool
	}{
		{"", Title{12, ""}, false},
		{" _", Title{12, ""}, false},
		{"new__", Title{12, "New "}, false},
		{":new", Title{0, "New"}, false},
		{"template : ", Title{10, ""}, true},
		{"wörter buch:ha", Title{100, "ha"}, true},
		{"User:192.0.2.1 ", Title{2, "192.0.2.1 "}, true},
		{"a[\x00\xff", Title{12, "A[\ufffd\ufffd"}, false},
	} {
		if got, prefixed := n.Prefix(c.raw, 12); got != c.want || prefixed != c.prefixed {
			t.Errorf("Prefix(%q) = %+v, %v; want %+v, %v", c.raw, got, prefixed, c.want, c.prefixed)
		}
	}
}

func TestEveryCasedLetterRoundTrips(t *testing.T) {
	n := NewNamespaces(nil)
	for _, letters := range unicode.CaseRanges {
		for r := rune(letters.Lo); r <= rune(letters.Hi); r++ {
			for _, rest := range []string{"", "\u0301", "\u0307", "\u0345", "mage:x"} {
				checkTitleRoundTrip(t, n, string(r)+rest)
			}
		}
	}
}

func checkTitleRoundTrip(t *testing.T, n *Namespaces, raw string) {
	t.Helper()
	prefix, _ := n.Prefix(raw, NamespaceMain)
	if err := CheckString(prefix.Name); err != nil {
		t.Errorf("Prefix(%q) cannot be stored: %v", raw, err)
	}
	title, err := n.Parse(raw)
	if err != nil {
		if CodeOf(err) != ErrorCodeBadInput {
			t.Errorf("Parse(%q): %v is not BAD_INPUT", raw, err)
		}
		return
	}
	if again, err := n.Parse(n.Format(title)); err != nil || again != title {
		t.Errorf("%+q gave %+q, which gave %+q, %v", raw, n.Format(title), n.Format(again), err)
	}
}

func FuzzParseTitle(f *testing.F) {
	for _, seed := range []string{
		"Main_Page", ": talk : a/b", "User:::FFFF:01.2.3.4/x", "wörter buch:e\u0301", "a\u200e \u0307&b;%4",
		"a" + strings.Repeat("\u0301\u0323", 20),
	} {
		f.Add(seed)
	}
	n := NewNamespaces(germanNamespaces)
	f.Fuzz(func(t *testing.T, raw string) { checkTitleRoundTrip(t, n, raw) })
}

func BenchmarkParseTitle(b *testing.B) {
	n := NewNamespaces(nil)
	for _, raw := range []string{"History of the United Kingdom", "Template:Infobox_person", "Économie de la Côte d'Ivoire"} {
		b.Run(raw, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := n.Parse(raw); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
