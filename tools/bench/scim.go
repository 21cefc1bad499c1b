package main

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const directoryToken = "0123456789abcdef0123456789abcdef"

// provisioned is a server on which a directory has all users, and a group with the first half of them.
type provisioned struct {
	*process
	*workload
	base  string
	group access.ID
}

func newProvisioned(users int) provisioned {
	w := newWorkload(users)
	d := &access.Directory{ID: access.NewID(access.DirectoryPrefix), Organization: w.org, Name: "idp", Policy: catalog.NoAccess}
	d.Hash = testbed.Must(auth.HashSecret(directoryToken))
	group := access.NewID(access.Group.Prefix())
	w.records.Add(d)
	for i, u := range w.records.Subjects {
		profile := access.Profile{UserName: u.Name, Active: true, Attributes: fmt.Appendf(nil, `{"userName": %q}`, u.Name)}
		w.records.Add(&access.DirectoryUser{ID: access.NewID("dus_"), Directory: d.ID, Serial: int64(i + 1), User: u.ID, Profile: profile})
		if i < users/2 {
			w.records.Add(&access.GroupMember{Group: group, Subject: u.ID})
		}
	}
	w.records.Add(&access.Subject{ID: group, Kind: access.Group, Name: "half", Organization: w.org})
	w.records.Add(&access.DirectoryGroup{ID: group, Directory: d.ID, Serial: 1, DisplayName: "half"})
	w.records.Add(&access.Binding{ID: access.NewID("bnd_"), Subject: group, Node: w.org, Policy: catalog.Guest, Reach: access.Self})
	p := w.serve(newDatabase())
	return provisioned{process: p, workload: w, base: p.url + api.SCIMPrefix + string(d.ID), group: group}
}

func (p provisioned) lookUps() func() time.Duration {
	i := 0
	return func() time.Duration {
		i++
		filter := url.QueryEscape(fmt.Sprintf("userName eq %q", p.users[i]))
		return timed(func() {
			verify(strings.Contains(send(http.MethodGet, p.base+"/Users?filter="+filter, directoryToken, ""), p.users[i]), filter)
		})
	}
}

func (p provisioned) additions() func() time.Duration {
	i := len(p.users) / 2
	return func() time.Duration {
		i++
		body := fmt.Sprintf(`{"Operations": [{"op": "add", "path": "members", "value": [{"value": %q}]}]}`, p.records.DirectoryUsers[i].ID)
		elapsed := timed(func() { send(http.MethodPatch, p.base+"/Groups/"+string(p.group), directoryToken, body) })
		verify(p.evaluate(query{user: p.users[i], scope: "organization:Read", stack: p.stacks[0]}), "a new member of the group")
		return elapsed
	}
}

func overSCIM() {
	small := newProvisioned(1000)
	defer small.stop()
	large := newProvisioned(100_000)
	defer large.stop()
	compare("SCIM look-up by `userName` among 100,000 users, against 1,000", "at most 2", 301, large.lookUps(), small.lookUps())
	compare("SCIM: one more member in a group of 50,000, against 500", "at most 2", 301, large.additions(), small.additions())
}
