package provider

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func FuzzAnImportIDSplitsWithoutLoss(f *testing.F) {
	random, pieces := rand.New(rand.NewPCG(1, 2)), []string{"/", "acme", "ada@example.com", "", "\x00", "é", "1000"}
	for range 300 {
		f.Add(pieces[random.IntN(7)] + pieces[random.IntN(7)] + pieces[random.IntN(2)] + pieces[random.IntN(7)])
	}
	f.Fuzz(func(t *testing.T, id string) {
		if owner, item, err := splitID(id, "A/B"); err == nil && (owner == "" || item == "" || strings.Contains(item, "/") || owner+"/"+item != id) {
			t.Errorf("%q became %q and %q", id, owner, item)
		}
	})
}
