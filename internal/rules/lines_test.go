package rules

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestChangedLines(t *testing.T) {
	for _, c := range []struct {
		from, to       string
		added, removed []string
	}{
		{"", "", nil, nil},
		{"", "a\nb", []string{"a", "b"}, nil},
		{"a\n\nb\n", "", nil, []string{"a", "", "b"}},
		{"a", "a\n", nil, nil},
		{"a", "a\nb", []string{"b"}, nil},
		{"a\nb\nc", "a\nxb\nc", []string{"xb"}, []string{"b"}},
		{"a\nb\nc", "c\na\nb", nil, nil},
		{"a\nb", "a\nb\na", []string{"a"}, nil},
		{"é", "è", []string{"è"}, []string{"é"}},
	} {
		got := compareLines(c.from, c.to)
		if !slices.Equal(got.added, c.added) || !slices.Equal(got.removed, c.removed) {
			t.Errorf("%q to %q: %q", c.from, c.to, got)
		}
	}
}

func TestChangedLinesAccountForTheWholeDifference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func(size int) string {
		text := make([]byte, random.IntN(size))
		for i := range text {
			text[i] = "ab\n"[random.IntN(3)]
		}
		return string(text)
	}
	for range 2000 {
		size := 1 << random.IntN(10)
		head, tail := text(size), text(size)
		from, to := head+text(12)+tail, head+text(12)+tail
		got := compareLines(from, to)
		left, right := slices.Concat(splitLines(from), got.added), slices.Concat(splitLines(to), got.removed)
		slices.Sort(left)
		slices.Sort(right)
		inBoth := slices.ContainsFunc(got.added, func(line string) bool { return slices.Contains(got.removed, line) })
		if !slices.Equal(left, right) || inBoth {
			t.Fatalf("%q to %q: %q", from, to, got)
		}
	}
}

func TestAddedLinks(t *testing.T) {
	const old = "See http://old.example/a, please."
	for line, want := range map[string]string{
		"[https://a.example/x?y=1 label] <ref>HTTP://b.example</ref>": "https://a.example/x?y=1 HTTP://b.example",
		"{{cite|url=ftp://a.example|b}} [//b.example c]":              "ftp://a.example //b.example",
		"(http://a.example). ''http://b.example/x_(y)''":              "http://a.example http://b.example/x_(y)",
		"http://a.example\u00a0http://a.example":                      "http://a.example",
		"https://a.example/web/http://b.example":                      "https://a.example/web/http://b.example",
		"[http://old.example/a moved] http://old.example":             "http://old.example",
		"// a comment, a//b, http:// and [[Page]]":                    "",
	} {
		if got := strings.Join(newLinks(old, []string{line}), " "); got != want {
			t.Errorf("%q adds %q, want %q", line, got, want)
		}
	}
}
