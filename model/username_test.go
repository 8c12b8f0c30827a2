package model

import (
	"strings"
	"testing"
)

func TestParseAddress(t *testing.T) {
	for raw, want := range map[string]string{
		" 192.0.2.1 ":                 "192.0.2.1",
		"192.000.002.010":             "192.0.2.10",
		"2001:0DB8:0:0:0:0:0:00A1":    "2001:db8::a1",
		"::FFFF:192.0.02.1":           "192.0.2.1",
		"0:0:0:0:0:FFFF:C000:201":     "192.0.2.1",
		"fe80::1%eth0":                "fe80::1",
		"":                            "",
		"192.0.2":                     "",
		"192.0.2.256":                 "",
		"192.0.2.0001":                "",
		"192.0.2.+1":                  "",
		"192.0.2.1:80":                "",
		"192.0.2.0/24":                "",
		"2001:db8:0:0:0:0:0:0:1":      "",
		"Someone with a name. Really": "",
	} {
		if got, ok := ParseAddress(raw); ok != (want != "") || ok && got.String() != want {
			t.Errorf("ParseAddress(%q) = %v, %v; want %q", raw, got, ok, want)
		}
	}
}

func TestParseRange(t *testing.T) {
	for raw, want := range map[string]string{
		"192.000.002.077/24":   "192.0.2.0/24",
		"2001:DB8::1/32":       "2001:db8::/32",
		"::ffff:192.0.2.9/120": "192.0.2.0/24",
		"0.0.0.0/0":            "0.0.0.0/0",
		"192.0.2.1":            "",
		"192.0.2.1/":           "",
		"192.0.2.1/33":         "",
		"192.0.2.1/-1":         "",
		"::1/129":              "",
		"Ada/24":               "",
	} {
		if got, ok := ParseRange(raw); ok != (want != "") || ok && got.String() != want {
			t.Errorf("ParseRange(%q) = %v, %v; want %q", raw, got, ok, want)
		}
	}
}

func TestNormalizeUserName(t *testing.T) {
	for raw, want := range map[string]string{
		"":                   "",
		" ada__lovelace ":    "Ada lovelace",
		"e\u0301mile":        "Émile",
		"FE80:0:0:0:0:0:0:1": "fe80::1",
		"en>Some_one":        "en>Some one",
		"a\x00\xff":          "A\ufffd\ufffd",
	} {
		if got := NormalizeUserName(raw); got != want {
			t.Errorf("NormalizeUserName(%q) = %q, want %q", raw, got, want)
		}
	}
}

func TestCheckAccountName(t *testing.T) {
	for raw, want := range map[string]string{
		"ada_l.":                "Ada l.",
		"1.2.3":                 "1.2.3",
		"Ada~enwiki":            "Ada~enwiki",
		"علی\u200cرضا":          "علی\u200cرضا",
		strings.Repeat("É", 85): strings.Repeat("É", 85),
	} {
		if got, err := CheckAccountName(raw); err != nil || got != want {
			t.Errorf("CheckAccountName(%q) = %q, %v; want %q", raw, got, err, want)
		}
	}
	for hint, names := range map[string][]string{
		"empty":     {"", "_"},
		"85":        {strings.Repeat("a", 86)},
		"255 bytes": {strings.Repeat("𠀀", 64)},
		"address":   {"192.0.2.1", "::1", "192.0.2.0/24", "1.2.3.xxx", "999.1.1.1", "1.2.3.4-1.2.3.9"},
		"@ : > = /": {"a@b", "User:Ada", ":Ada", "en>Ada", "a=b", "a/b"},
		"temporary": {"~2030-1", " ~a"},
		"leave out": {"#12", "a|b"},
		"relative":  {".."},
		"control":   {"a\n"},
		"invisible": {"A\u200bda", "A\u200dda", "Ada\u00ad", "\u3164", "Ada\ufe0f", "A\ue000", "\u2800", "علی\u200c"},
	} {
		for _, raw := range names {
			_, err := CheckAccountName(raw)
			wantBadInput(t, raw, err, hint)
		}
	}
}
