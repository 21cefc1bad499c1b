package admin

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Limits says how many of each sort of thing one tenant may have. A zero stands for the default.
type Limits [access.Tallies]int32

type limit struct {
	name     string
	standard int32
}

// limits are far above real use. They are there so that one tenant cannot take a server's whole memory.
var limits = [access.Tallies]limit{
	access.TallyNodes:           {"nodes", 200_000},
	access.TallyDeletedStacks:   {"deleted-stacks", 50_000},
	access.TallyAddresses:       {"addresses", 2_000_000},
	access.TallyBindings:        {"bindings", 5_000_000},
	access.TallyGroups:          {"groups", 50_000},
	access.TallyGroupMembers:    {"group-members", 5_000_000},
	access.TallyServiceAccounts: {"service-accounts", 20_000},
	access.TallyCredentials:     {"credentials", 50_000},
	access.TallyPolicies:        {"policies", 10_000},
	access.TallyInvitations:     {"invitations", 200_000},
	access.TallyRemnants:        {"removed-records", 10_000_000},
	access.TallyGuardrails:      {"guardrails", 2_000},
	access.TallySuspensions:     {"suspensions", 2_000_000},
	access.TallyItems:           {"items", 500_000},
	access.TallyEntitlements:    {"entitlements", 10_000},
	access.TallyDirectories:     {"directories", 1_000},
	access.TallyDirectoryUsers:  {"directory-users", 500_000},
}

// Of returns one limit.
func (l Limits) Of(tally access.Tally) int32 { return cmp.Or(l[tally], limits[tally].standard) }

// String lists the limits as the flag takes them.
func (l *Limits) String() string {
	var settings []string
	for tally, limit := range limits {
		settings = append(settings, fmt.Sprintf("%s=%d", limit.name, l.Of(access.Tally(tally))))
	}
	return strings.Join(settings, ",")
}

// Set reads settings such as "bindings=10000000,nodes=500".
func (l *Limits) Set(settings string) error {
	for setting := range strings.SplitSeq(settings, ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(setting), "=")
		tally := slices.IndexFunc(limits[:], func(known limit) bool { return known.name == name })
		most, err := strconv.ParseInt(value, 10, 32)
		if tally < 0 || err != nil || most < 1 {
			return fmt.Errorf("write a name and a number from 1, as in these defaults: %s", new(Limits))
		}
		l[tally] = int32(most)
	}
	return nil
}

// Type names the flag's value in the help.
func (*Limits) Type() string { return "NAME=N" }

// growth is what one write adds to each tenant, less what it removes.
type growth map[*access.TreeNode]*access.Usage

func (g growth) add(n *access.TreeNode, tally access.Tally, more int32) {
	if n == nil || n.Kind == access.KindSystem { // what is on system is the host's own
		return
	}
	tenant := n.Tenant()
	if g[tenant] == nil {
		g[tenant] = &access.Usage{}
	}
	g[tenant][tally] += more
}

func (tx *Tx) growth() growth {
	grown := growth{}
	for _, c := range tx.changes {
		tally, owner := access.TallyOf(c.Record())
		switch {
		case c.Before == nil:
			grown.add(tx.ownerNode(owner), tally, 1)
		case c.After == nil:
			grown.add(tx.ownerNode(owner), tally, -1)
		case tally == access.TallyNodes && owner != "":
			moved := tx.state.TreeNode(access.ID(c.After.Key().ID))
			for tally, amount := range moved.Usage() {
				grown.add(moved.Above(), access.Tally(tally), -amount)
				grown.add(tx.ownerNode(owner), access.Tally(tally), amount)
			}
		}
	}
	return grown
}

// ownerNode also knows the node or the subject that this write makes.
func (tx *Tx) ownerNode(owner access.ID) *access.TreeNode {
	if n := tx.state.OwnerNode(owner); n != nil {
		return n
	}
	if tx.made != nil && tx.made.ID == owner {
		return tx.made
	}
	if i, made := tx.places[access.Key{Table: access.Subjects, ID: string(owner)}]; made {
		_, org := access.TallyOf(tx.changes[i].Record())
		return tx.state.TreeNode(org)
	}
	return nil
}

// checkLimits refuses only growth, so a tenant that is over a limit can still change and remove what it has.
func (tx *Tx) checkLimits() error {
	for tenant, more := range tx.growth() {
		for i, has := range tenant.Usage() {
			tally := access.Tally(i)
			if most := tx.limits.Of(tally); more[tally] > 0 && int64(has)+int64(more[tally]) > int64(most) {
				name := limits[tally].name
				return refuse.With(refuse.OverLimit, "this would take the top-level organization past its limit of %d %s; "+
					"remove some, or ask the server's operator to raise it with --limit %s=N", most, strings.ReplaceAll(name, "-", " "), name)
			}
		}
	}
	return nil
}
