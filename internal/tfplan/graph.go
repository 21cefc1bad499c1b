package tfplan

import (
	"cmp"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"
)

// Graph is the order that Terraform keeps among a plan's steps. Whatever it leaves open can happen either way.
//
// It follows Terraform's own transformers for references, destroy edges and create_before_destroy.
type Graph struct {
	Vertices []*Vertex
}

// Vertex is a step, or a point that only joins edges, so that m steps can wait for n with m+n of them.
type Vertex struct {
	Index         int
	Step          *Step // nil for a point
	Before, After []*Vertex
}

// Assumption settles what a plan does not show: whether a block that is gone had create_before_destroy.
type Assumption bool

// The assumptions.
const (
	OrphansGoFirst Assumption = false
	OrphansGoLast  Assumption = true
)

type builder struct {
	plan      *Plan
	graph     *Graph
	points    map[string]*Vertex
	creators  map[need][]*Vertex
	instances map[string][]*module // the module instances in which a block has steps
	direct    map[string]*needs
	all       map[string][]string
}

// Graph orders the steps, which must be those of the plan's instances.
func (p *Plan) Graph(steps []*Step, assumption Assumption) *Graph {
	b := &builder{
		plan:      p,
		graph:     &Graph{},
		points:    map[string]*Vertex{},
		creators:  map[need][]*Vertex{},
		instances: map[string][]*module{},
		direct:    map[string]*needs{},
		all:       map[string][]string{},
	}
	for _, step := range steps {
		v := b.vertex(step)
		if block := step.Block(); !slices.Contains(b.instances[block], step.module) {
			b.instances[block] = append(b.instances[block], step.module)
		}
		if !step.Removes {
			key := need{block: step.Block(), key: keyOf(step.Index), keyed: true}
			b.creators[key] = append(b.creators[key], v)
		}
	}
	var previous *Vertex
	for _, v := range b.graph.Vertices[:len(steps)] {
		if previous != nil && previous.Step.Instance == v.Step.Instance {
			link(previous, v)
		}
		previous = v
		if v.Step.Removes {
			b.orderDestroy(v, assumption)
		} else {
			b.orderCreate(v)
		}
	}
	return b.graph
}

func (b *builder) vertex(step *Step) *Vertex {
	v := &Vertex{Index: len(b.graph.Vertices), Step: step}
	b.graph.Vertices = append(b.graph.Vertices, v)
	return v
}

func (b *builder) point(name string) *Vertex {
	if b.points[name] == nil {
		b.points[name] = b.vertex(nil)
	}
	return b.points[name]
}

func link(first, then *Vertex) {
	first.After = append(first.After, then)
	then.Before = append(then.Before, first)
}

// done is the point after all of a block's creates and updates, and after all that the block waits for.
func (b *builder) done(m *module, block *tfjson.ConfigResource) *Vertex {
	name := "done " + m.path + block.Address
	if b.points[name] == nil {
		link(b.ready(m, block), b.point(name))
	}
	return b.points[name]
}

// ready is the point after all that a block refers to.
func (b *builder) ready(m *module, block *tfjson.ConfigResource) *Vertex {
	name := "ready " + m.path + block.Address
	if b.points[name] != nil {
		return b.points[name]
	}
	ready := b.point(name)
	for needed, in := range b.needsOf(m, block).found {
		switch {
		case needed.block == m.path+block.Address:
		case len(b.creators[needed]) > 0:
			for _, creator := range b.creators[needed] {
				link(creator, ready)
			}
		default:
			link(b.done(in, in.blocks[strings.TrimPrefix(needed.block, in.path)]), ready)
		}
	}
	return ready
}

func (b *builder) needsOf(m *module, block *tfjson.ConfigResource) *needs {
	address := m.path + block.Address
	if b.direct[address] == nil {
		b.direct[address] = b.plan.newNeeds().ofBlock(m, block)
	}
	return b.direct[address]
}

// configured lists the blocks that a block depends on, however indirectly.
func (b *builder) configured(m *module, block *tfjson.ConfigResource) []string {
	address := m.path + block.Address
	if known, started := b.all[address]; started {
		return known
	}
	b.all[address] = nil
	var all []string
	for needed, in := range b.needsOf(m, block).found {
		all = append(append(all, needed.block), b.configured(in, in.blocks[strings.TrimPrefix(needed.block, in.path)])...)
	}
	slices.Sort(all)
	b.all[address] = slices.Compact(all)
	return b.all[address]
}

// dependencies names each block that a step depended on, once for each module instance that counts.
func (b *builder) dependencies(step *Step) (scoped []string) {
	blocks := step.stored
	if blocks == nil && step.config != nil {
		blocks = b.configured(step.module, step.config)
	}
	for _, block := range blocks {
		for _, m := range b.instances[block] {
			otherInstanceOfOwnModule := m.path == step.module.path && m != step.module
			if block != step.Block() && !otherInstanceOfOwnModule {
				scoped = append(scoped, m.address+block)
			}
		}
	}
	return scoped
}

func (b *builder) orderCreate(v *Vertex) {
	step := v.Step
	own := step.module.address + step.Block()
	if step.config != nil {
		link(b.ready(step.module, step.config), v)
		link(v, b.done(step.module, step.config))
	}
	link(b.point("dependents destroyed early "+own), v)
	link(v, b.point("written "+own))
	for _, dependency := range b.dependencies(step) {
		link(b.point("destroyed early "+dependency), v)
		link(v, b.point("dependents written "+dependency))
	}
}

func (b *builder) orderDestroy(v *Vertex, assumption Assumption) {
	step := v.Step
	own := step.module.address + step.Block()
	late := b.destroysLate(step, assumption)
	link(b.point("dependents destroyed "+own), v)
	if late {
		link(b.point("dependents written "+own), v)
	} else {
		link(v, b.point("destroyed early "+own))
	}
	for _, dependency := range b.dependencies(step) {
		link(v, b.point("dependents destroyed "+dependency))
		if late {
			link(b.point("written "+dependency), v)
		} else {
			link(v, b.point("dependents destroyed early "+dependency))
		}
	}
}

func (b *builder) destroysLate(step *Step, assumption Assumption) bool {
	switch {
	case step.Change.Actions.Replace():
		return step.Change.Actions.CreateBeforeDestroy()
	case step.DeposedKey != "" || b.plan.createsFirst(step.Instance):
		return true
	}
	return bool(assumption)
}

// Ancestry marks the vertices and all that come before them.
func (g *Graph) Ancestry(of ...*Vertex) []bool {
	marked := make([]bool, len(g.Vertices))
	for pending := slices.Clone(of); len(pending) > 0; {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !marked[v.Index] {
			marked[v.Index] = true
			pending = append(pending, v.Before...)
		}
	}
	return marked
}

// Walk hands out a graph's steps as they become ready, the lowest rank first.
type Walk struct {
	waiting []int
	rank    func(*Vertex) int
	ready   []*Vertex // by falling rank
}

// Walk starts a walk.
func (g *Graph) Walk(rank func(*Vertex) int) *Walk {
	w := &Walk{waiting: make([]int, len(g.Vertices)), rank: rank}
	for _, v := range g.Vertices {
		w.waiting[v.Index] = len(v.Before)
	}
	for _, v := range g.Vertices {
		if len(v.Before) == 0 {
			w.release(v)
		}
	}
	return w
}

func (w *Walk) release(v *Vertex) {
	if v.Step == nil {
		w.Finish(v)
		return
	}
	at, _ := slices.BinarySearchFunc(w.ready, v, func(a, b *Vertex) int {
		return cmp.Or(cmp.Compare(w.rank(b), w.rank(a)), cmp.Compare(b.Index, a.Index))
	})
	w.ready = slices.Insert(w.ready, at, v)
}

// Next takes a step that is ready, or returns nil.
func (w *Walk) Next() *Vertex {
	if len(w.ready) == 0 {
		return nil
	}
	v := w.ready[len(w.ready)-1]
	w.ready = w.ready[:len(w.ready)-1]
	return v
}

// Finish lets the steps go ahead that waited for one.
func (w *Walk) Finish(v *Vertex) {
	for _, next := range v.After {
		w.waiting[next.Index]--
		if w.waiting[next.Index] == 0 {
			w.release(next)
		}
	}
}
