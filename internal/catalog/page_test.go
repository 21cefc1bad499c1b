package catalog_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

var update = flag.Bool("update", false, "rewrite the catalog's guide")

const catalogIntroduction = `---
page_title: "Scopes and policies"
description: |-
  The built-in catalog.
---

# Scopes and policies

This page is generated from the catalog. Ids never change. The four products describe most of their roles by intent alone,
so the exact sets are this project's reading of their documentation.

The server itself acts on the scopes for nodes, members, policies, groups, clients, invitations, guardrails, regions, modules,
features and logs. The others, such as ` + "`stack:Write`" + `, are for the gateway and your services to [enforce](enforcing-access.md).

Two of Formance's scopes guard no route. An invitee answers as the invited address, before holding anything, so
` + "`organization:AcceptInvitation` and `RejectInvitation`" + ` are never asked for.
` + "`organization:ReadAuthProvider`, `UpdateAuthProvider` and `DeleteAuthProvider`" + ` govern [directories](directories.md).

## Policies

| Id | Name | Purpose | Scopes |
|---|---|---|---|
`

func TestTheCatalogPageIsCurrent(t *testing.T) {
	page := catalogIntroduction
	for _, p := range Policies() {
		scopes := strings.ReplaceAll("`"+strings.Join(Builtin.Names(p.Scopes), "` `")+"`", "``", "none")
		page += fmt.Sprintf("| %d | `%s` | %s | %s |\n", p.ID, p.Name, p.Description, scopes)
	}
	page += "\n## Scopes\n\n| Id | Name | Class | Allows |\n|---|---|---|---|\n"
	for _, s := range Builtin.Scopes() {
		page += fmt.Sprintf("| %d | `%s` | %s | %s |\n", s.ID, s.Name, s.Class, s.Description)
	}
	page += "\n## Deprecated aliases\n\n| Alias | Stands for |\n|---|---|\n"
	for _, alias := range slices.Sorted(maps.Keys(ScopeAliases)) {
		page += fmt.Sprintf("| `%s` | `%s` |\n", alias, ScopeAliases[alias])
	}
	page += "\n## Formance's legacy roles\n\n| Role | On an organization | On a stack |\n|---|---|---|\n"
	for _, role := range []string{"ADMIN", "GUEST", "NONE"} {
		onOrganization, _ := LegacyPolicy("organization", role)
		onStack, _ := LegacyPolicy("stack", role)
		page += fmt.Sprintf("| `%s` | `%s` | `%s` |\n", role, PolicyName(onOrganization), PolicyName(onStack))
	}
	const file = "../../templates/guides/catalog.md"
	if *update && os.WriteFile(file, []byte(page), 0o644) != nil {
		t.Fatal("cannot write", file)
	}
	if found, _ := os.ReadFile(file); string(found) != page {
		t.Error("the catalog's guide is stale; run make generate")
	}
}
