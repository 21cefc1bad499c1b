package native

import (
	"cmp"
	"strconv"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

const defaultLogPage = 100

// readLog's cursor holds the filters too, because Formance's clients send the cursor alone.
func (s Server) readLog(parameter string) func(*route.Call) (api.Data[api.Cursor[api.LogEntry]], error) {
	return func(c *route.Call) (out api.Data[api.Cursor[api.LogEntry]], err error) {
		if err := c.OpenCursor(); err != nil {
			return out, err
		}
		page := &out.Data
		if page.PageSize, err = c.PageSize(defaultLogPage); err != nil {
			return out, err
		}
		before, _ := strconv.ParseInt(c.Query.Get("before"), 10, 64)
		since, sinceErr := timeParameter(c, "since")
		until, untilErr := timeParameter(c, "until")
		if err := cmp.Or(sinceErr, untilErr); err != nil {
			return out, err
		}
		page.Data, err = s.Service.Log(c.Request.Context(), c.Caller, c.Path(parameter), store.AuditQuery{
			Since:     since,
			Until:     until,
			ActorName: c.Query.Get("actor"),
			Subject:   c.Query.Get("subject"),
			Node:      access.ID(c.Query.Get("stackId")),
			Actor:     access.ID(c.Query.Get("userId")),
			Action:    c.Query.Get("action"),
			Key:       c.Query.Get("key"),
			Value:     c.Query.Get("value"),
			Before:    before,
			Limit:     page.PageSize + 1,
		})
		page.HasMore = len(page.Data) > page.PageSize
		if page.HasMore {
			page.Data = page.Data[:page.PageSize]
			page.Next = c.CursorWith("before", strconv.FormatInt(page.Data[page.PageSize-1].Seq, 10))
		}
		return out, err
	}
}

func (s Server) logRoutes() []route.Route {
	filters := []string{"cursor", "pageSize", "stackId", "action", "userId", "key", "value", "since", "until", "actor", "subject"}
	ofNode := route.Plain(route.Under("GET /nodes/{node}/logs"), "Read a node's audit log, newest first", s.readLog("node"))
	ofOrganization := route.Plain(
		route.Under("GET /organizations/{org}/logs"),
		"Read an organization's audit log, newest first",
		s.readLog("org"),
	)
	return []route.Route{ofNode.Taking(filters...), ofOrganization.Taking(filters...)}
}

func timeParameter(c *route.Call, name string) (at access.Time, err error) {
	if text := c.Query.Get(name); text != "" {
		err = at.UnmarshalText([]byte(text))
	}
	return at, err
}
