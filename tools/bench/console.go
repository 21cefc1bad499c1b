package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// browsing is a server with a signed-in Administrator, and a group of everyone.
type browsing struct {
	sized
	browser *http.Client
	names   *strings.Replacer
}

func newBrowsing(users int) browsing {
	ctx := context.Background()
	s := newSized(users)
	testbed.Must(s.AddMember(ctx, s.org, admin.MemberInput{User: "admin@example.com", Policy: "Administrator"}))
	group := testbed.Must(s.CreateSubject(ctx, access.Group, admin.SubjectInput{Organization: s.org, Name: "staff", Members: s.users}))
	testbed.Must(s.Bind(ctx, admin.BindingInput{Node: s.org, Subject: string(group.ID), Policy: "EnvironmentViewer"}))
	b := browsing{sized: s, browser: &http.Client{Jar: testbed.Must(cookiejar.New(nil))}}
	b.names = strings.NewReplacer("ORG", string(s.org), "GROUP", string(group.ID))
	link := testbed.Must(url.Parse(s.tokenOf("admin@example.com", "--link", s.url)))
	response, err := b.browser.PostForm(s.url+link.Path, link.Query())
	must(err)
	must(response.Body.Close())
	return b
}

func (b browsing) page(path, phrase string) func() time.Duration {
	return func() time.Duration {
		return timed(func() {
			response, err := b.browser.Get(b.url + "/console/" + b.names.Replace(path))
			must(err)
			text := string(testbed.Must(io.ReadAll(response.Body)))
			must(response.Body.Close())
			verify(response.StatusCode == http.StatusOK && strings.Contains(text, phrase), path)
		})
	}
}

func consolePages() {
	small := newBrowsing(1000)
	defer small.stop()
	large := newBrowsing(100_000)
	defer large.stop()
	for _, c := range [][3]string{
		{"home", "", "What you hold"},
		{"an organization", "nodes/ORG", "Next page"},
		{"a stack", "nodes/acme%2Fs1", "Inherited access"},
		{"a person", "subjects/user7@example.com", "Primary policy"},
		{"a group of everyone", "subjects/GROUP", "Next page"},
		{"policies", "policies", "Built in"},
		{"a policy", "policies/1003", "Next page"},
		{"why", "why?subject=user7@example.com&scope=environment:Read&node=acme/s1", "Allowed"},
		{"guardrails", "guardrails", "Holding"},
		{"log", "log", "Next page"},
		{"search", "search?q=user1", "user100"},
		{"the effect of a change", "changes/change-member?review=1&node=ORG&subject=user7@example.com&policy=Reader", "1 gains access"},
	} {
		measure := fmt.Sprintf("Console among 100,000 members, against 1,000: %s", c[0])
		compare(measure, "at most 3", 51, large.page(c[1], c[2]), small.page(c[1], c[2]))
	}
}
