package diff

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// render writes spans as "kept<-removed><+added>", with any step before the sign, and any
// move after the text, as in "<2+moved#1>".
func render(spans []Span) string {
	var s strings.Builder
	for _, span := range spans {
		step := ""
		if span.Step != 0 {
			step = fmt.Sprint(span.Step)
		}
		move := ""
		if span.Move != 0 {
			move = fmt.Sprint("#", span.Move)
		}
		if sign, changed := map[SpanKind]string{Added: "+", Removed: "-"}[span.Kind]; changed {
			fmt.Fprintf(&s, "<%s%s%s%s>", step, sign, span.Text, move)
		} else {
			s.WriteString(span.Text)
		}
	}
	return s.String()
}

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		name, from, to, want string
		removed, added       int
	}{
		{"one word", "a red door", "a blue door", "a <-red><+blue> door", 1, 1},
		{"whole words", "it walks", "it walked", "it <-walks><+walked>", 1, 1},
		{"no kept spaces inside a change", "a big red door", "a small blue door", "a <-big red><+small blue> door", 1, 1},
		{"no kept signs inside a change", "[[a|b]]", "[[c|d]]", "[[<-a|b><+c|d>]]", 1, 1},
		{"inserted word", "a door", "a red door", "a <+red >door", 1, 1},
		{"spacing", "a b", "a  b", "a <+ >b", 1, 1},
		{"appended line", "a", "a\nb", "a<+\nb>", 0, 1},
		{"removed last line", "a\nb", "a", "a<-\nb>", 1, 0},
		{"final line feed", "a", "a\n", "a<+\n>", 0, 0},
		{"from nothing", "", "a\nb", "<+a\nb>", 0, 2},
		{"to nothing", "a\nb", "", "<-a\nb>", 2, 0},
		{"list item beside a change", "* x a\n* c y", "* z a\n* b\n* c w", "* <-x><+z> a\n<+* b\n>* c <-y><+w>", 2, 3},
		{"Chinese", "我喜欢猫。", "我喜欢狗。", "我喜欢<-猫><+狗>。", 1, 1},
		{"katakana", "これはカメラです", "これはカメです", "これは<-カメラ><+カメ>です", 1, 1},
		{"Thai tone mark", "กินน้ำ", "กินนำ", "กิน<-น้ำ><+นำ>", 1, 1},
		{"combining mark", "x q\u0301 y", "x q\u0300 y", "x <-q\u0301><+q\u0300> y", 1, 1},
		{"emoji sequence", "👩‍👧!", "👩‍👦!", "<-👩‍👧><+👩‍👦>!", 1, 1},
		{"flags", "🇳🇿🇳🇴", "🇳🇿🇳🇱", "🇳🇿<-🇳🇴><+🇳🇱>", 1, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := Compare(c.from, c.to, 3)
			if got := render(d.Hunks()[0].Spans); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			if d.LinesRemoved != c.removed || d.LinesAdded != c.added {
				t.Errorf("got -%d +%d, want -%d +%d", d.LinesRemoved, d.LinesAdded, c.removed, c.added)
			}
		})
	}
}

func TestContext(t *testing.T) {
	from, to := "a\nb\nc\nd\ne\nf\ng\nh", "a\nB\nB\nc\nd\ne\nF\ng\nh"
	for context, want := range map[int][]string{
		-1: {"2,2 <-b><+B\nB>\n", "6,7 <-f><+F>\n"},
		1:  {"1,1 a\n<-b><+B\nB>\nc\n", "5,6 e\n<-f><+F>\ng\n"},
		2:  {"1,1 a\n<-b><+B\nB>\nc\nd\ne\n<-f><+F>\ng\nh"},
	} {
		var got []string
		for _, h := range Compare(from, to, context).Hunks() {
			got = append(got, fmt.Sprintf("%d,%d %s", h.FromLine, h.ToLine, render(h.Spans)))
		}
		if d := cmp.Diff(want, got); d != "" {
			t.Errorf("context %d: %s", context, d)
		}
	}
}

func TestEqualTextsHaveNoDiff(t *testing.T) {
	for _, d := range []*Diff{Compare("", "", 3), Compare("a", "a", 3), Attribute(nil, 3), Attribute([]string{"a", "b", "a"}, 3)} {
		if d.Hunks() != nil || d.Unified() != "" || d.LinesAdded+d.LinesRemoved != 0 {
			t.Errorf("got %v, %q", d.Hunks(), d.Unified())
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	d := Attribute([]string{"a", "a b"}, 3)
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			if got := render(d.Hunks()[0].Spans); got != "a<1+ b>" {
				t.Errorf("got %q", got)
			}
		})
	}
	readers.Wait()
}

func TestUnified(t *testing.T) {
	want := "--- a\n+++ b\n@@ -2,2 +2,2 @@\n b\n-c\n\\ No newline at end of file\n+C\n\\ No newline at end of file\n"
	if got := Compare("a\nb\nc", "a\nb\nC", 1).Unified(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPatchAppliesUnified(t *testing.T) {
	if _, err := exec.LookPath("patch"); err != nil {
		t.Skip("patch is not installed")
	}
	file := filepath.Join(t.TempDir(), "text")
	samples := []string{"", "\n", "a", "a\n", "a\nb", "-- a\n\n\\ b\n@@\na", "x\na\n1\n2\n3\n4\n5\n6\n7\nb\n", "a\n1\n2\n3\n4\n5\n6\n7\nb"}
	for i, from := range samples {
		for j, to := range samples {
			if i == j {
				continue
			}
			if err := os.WriteFile(file, []byte(from), 0o600); err != nil {
				t.Fatal(err)
			}
			patch := Compare(from, to, (i+j)%4).Unified()
			command := exec.CommandContext(t.Context(), "patch", "--force", "--fuzz=0", file)
			command.Stdin = strings.NewReader(patch)
			output, err := command.CombinedOutput()
			got, _ := os.ReadFile(file)
			if err != nil || string(got) != to || strings.Contains(string(output), "offset") {
				t.Errorf("%q to %q gave %q: %v\n%s%s", from, to, got, err, output, patch)
			}
		}
	}
}

func TestAttribute(t *testing.T) {
	for _, c := range []struct {
		name     string
		versions []string
		want     string
	}{
		{"separate places", []string{"a b c", "A b c", "A b C"}, "<1-a><1+A> b <2-c><2+C>"},
		{"one addition by two", []string{"a", "a b", "a b c"}, "a<1+ b><2+ c>"},
		{"one removal by two", []string{"a b c d", "a b d", "a d"}, "a <2-b ><1-c >d"},
		{"changed twice", []string{"a b c", "a x c", "a y c"}, "a <1-b><2+y> c"},
		{"inside an addition", []string{"a\n", "a\nb d\n", "a\nb c d\n"}, "a\n<1+b ><2+c ><1+d\n>"},
		{"null step", []string{"a", "a", "a b", "a b"}, "a<2+ b>"},
		{"blanked and restored", []string{"a b", "a b c", "", "a b c", "b c"}, "<4-a >b<1+ c>"},
		{"reverted and repeated", []string{"a", "a b", "a", "a b"}, "a<3+ b>"},
		{"from nothing", []string{"", "a", "b a"}, "<2+b ><1+a>"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := render(Attribute(c.versions, 3).Hunks()[0].Spans); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
