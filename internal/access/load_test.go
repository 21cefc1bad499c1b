package access

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// indexesOf describes the order of every list that has bindings.
func indexesOf(s *State) (lines []string) {
	for n := range s.listed.all {
		lines = append(lines, fmt.Sprint(n.ID, n.usage))
		for b := range n.bindings.all {
			lines = append(lines, fmt.Sprint(b.ID, b.Who.ID, s.Binding(b.ID) == b.Binding, slices.Contains(slices.Collect(b.Who.BindingsOn(n)), b.Binding)))
		}
	}
	for _, p := range catalog.Policies() {
		for n := range s.policies[p.ID].anchors.all {
			lines = append(lines, fmt.Sprint(p.ID, n.ID))
		}
	}
	return lines
}

func TestLoadingGivesTheIndexesThatPuttingOneByOneGives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	records := Records{Nodes: []*Node{{ID: "org", Kind: KindOrganization, Parent: System, Name: "acme"}}}
	for i := range 300 {
		records.Add(&Node{ID: ID(fmt.Sprint("stk", i)), Kind: KindStack, Parent: "org", Name: fmt.Sprint("s", i)})
		records.Add(&Subject{ID: ID(fmt.Sprint("usr", i)), Kind: User, Name: fmt.Sprint(random.Int(), "@example.com")})
	}
	draw := func(id int) *Binding {
		node := []ID{System, "org", "org", records.Nodes[random.IntN(301)].ID}[random.IntN(4)]
		policy := catalog.Policies()[random.IntN(3)].ID
		return &Binding{ID: ID(fmt.Sprint("bnd", id)), Subject: records.Subjects[random.IntN(300)].ID, Node: node, Policy: policy, Reach: []Reach{Self, All}[random.IntN(2)]}
	}
	for i := range 3000 {
		records.Add(draw(i))
	}
	loaded, put := records.Load(), NewState()
	put.Apply(&Delta{Put: records})
	for round := range 3 {
		if !reflect.DeepEqual(indexesOf(loaded), indexesOf(put)) {
			t.Fatalf("they differ after %d rounds of writes", round)
		}
		var delta Delta
		for range 1000 {
			delta.Put.Add(draw(random.IntN(5000)))
			delta.Removed.Add(draw(random.IntN(5000)))
		}
		loaded.Apply(&delta)
		put.Apply(&delta)
	}
}
