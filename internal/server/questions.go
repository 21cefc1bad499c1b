package server

import (
	"slices"
	"strconv"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

func presentCaller(v *access.View, u *access.Subject) api.Caller {
	out := api.Caller{ID: u.ID, Kind: u.Kind, Name: v.State().Label(u.ID), Organization: u.Organization}
	if u.Kind == access.User {
		out.Email = u.Name
	}
	return out
}

func questionRoutes() []route {
	logFilters := []string{"cursor", "pageSize", "stackId", "action", "userId", "key", "value"}
	return []route{
		get("/me", "Say who the token stands for", func(_ *call, v *access.View) (*access.Subject, error) { return v.Caller(), nil }, presentCaller),
		get("/check", "Ask whether a subject holds a scope on a node, and why", func(c *call, v *access.View) (access.Decision, error) {
			return v.Check(c.query.Get("subject"), c.query.Get("scope"), c.query.Get("node"))
		}, service.AsIs).taking("subject", "scope", "node").quietly(),
		get("/who", "Ask who holds a scope on a node, groups expanded", func(c *call, v *access.View) ([]access.Holder, error) {
			holders, err := v.Who(c.query.Get("scope"), c.query.Get("node"))
			return slices.DeleteFunc(holders, func(h access.Holder) bool { return h.Kind == access.Group }), err
		}, service.AsIs).taking("scope", "node"),
		get("/access", "Ask what a subject holds, on a node or anywhere", func(c *call, v *access.View) (access.Permissions, error) {
			return v.Access(c.query.Get("subject"), c.query.Get("node"))
		}, service.AsIs).taking("subject", "node"),
		snapshotRoute(),
		plain(under("GET /nodes/{node}/logs"), "Read a node's audit log, newest first", readLog("node")).taking(logFilters...),
		plain(under("GET /organizations/{org}/logs"), "Read an organization's audit log, newest first", readLog("org")).taking(logFilters...),
	}
}

const defaultLogPage = 100

// readLog's cursor holds the filters too, because Formance's clients send the cursor alone.
func readLog(parameter string) func(*call) (api.Data[api.Cursor[api.LogEntry]], error) {
	return func(c *call) (out api.Data[api.Cursor[api.LogEntry]], err error) {
		if err := c.openCursor(); err != nil {
			return out, err
		}
		page := &out.Data
		if page.PageSize, err = c.pageSize(defaultLogPage); err != nil {
			return out, err
		}
		before, _ := strconv.ParseInt(c.query.Get("before"), 10, 64)
		page.Data, err = c.server.service.Log(c.r.Context(), c.caller, c.path(parameter), store.AuditQuery{
			Node: access.ID(c.query.Get("stackId")), Actor: access.ID(c.query.Get("userId")), Action: c.query.Get("action"),
			Key: c.query.Get("key"), Value: c.query.Get("value"), Before: before, Limit: page.PageSize + 1})
		if page.HasMore = len(page.Data) > page.PageSize; page.HasMore {
			page.Data = page.Data[:page.PageSize]
			page.Next = c.cursorWith("before", strconv.FormatInt(page.Data[page.PageSize-1].Seq, 10))
		}
		return out, err
	}
}
