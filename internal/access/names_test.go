package access_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// seed gives a fuzzer some well-formed inputs, and a fixed random sample of jumbled ones.
func seed(f *testing.F, pieces ...string) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		text := pieces[i%len(pieces)]
		for range random.IntN(4) {
			text += pieces[random.IntN(len(pieces))]
		}
		f.Add(text)
	}
}

func FuzzAnAcceptedAddressIsCanonical(f *testing.F) {
	seed(f, "Ada@Example.com", "É", "@", "\u212a", "İ", " ", "/", "\x00", "\xff", "a")
	f.Fuzz(func(t *testing.T, text string) {
		folded, err := ParseAddress(text)
		if again, _ := ParseAddress(folded); err == nil && (again != folded || strings.Count(folded, "@") != 1 || strings.ContainsAny(folded, "/ \x00")) {
			t.Errorf("%q became %q and then %q", text, folded, again)
		}
	})
}

func FuzzAnAcceptedPathRoundTrips(f *testing.F) {
	seed(f, "acme", "/", "..", "системa", "\n", "\xff", " ")
	f.Fuzz(func(t *testing.T, text string) {
		if names, err := ParsePath(text); err == nil && (strings.Join(names, "/") != strings.Trim(text, "/") || strings.Contains(strings.Join(names, "/"), "//")) {
			t.Errorf("%q became %q", text, names)
		}
	})
}
