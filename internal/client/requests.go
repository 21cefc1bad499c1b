package client

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// at builds a request's target from escaped segments.
func at[S ~string](route string, segments ...S) string {
	for _, segment := range segments {
		escaped := url.PathEscape(string(segment))
		if strings.Trim(escaped, ".") == "" { // "", "." and ".." would change the route
			escaped = "%20" + escaped
		}
		route = strings.Replace(route, "{}", escaped, 1)
	}
	return route
}

func with(target, name, value string) string {
	separator := "?"
	if strings.Contains(target, "?") {
		separator = "&"
	}
	return target + separator + name + "=" + url.QueryEscape(value)
}

func parse[Out any](answer []byte, err error) (out Out, _ error) {
	if err == nil && len(answer) > 0 {
		if err = json.Unmarshal(answer, &out); err != nil {
			err = fmt.Errorf("the server's answer cannot be read; check that it is of the same release: %w", err)
		}
	}
	return out, err
}

func get[Out any](ctx context.Context, c *Client, target string) (Out, error) {
	out, err := parse[api.Data[Out]](c.exchange(ctx, http.MethodGet, target, nil))
	return out.Data, err
}

// all follows a list's pages to the end.
func all[Out any](ctx context.Context, c *Client, target string) (items []Out, _ error) {
	target = with(target, "pageSize", "1000")
	for cursor := ""; ; {
		page, err := parse[api.Page[Out]](c.exchange(ctx, http.MethodGet, with(target, "cursor", cursor), nil))
		items = append(items, page.Data...)
		cursor = page.Next
		if err != nil || cursor == "" {
			return items, err
		}
	}
}

func send[Out, In any](ctx context.Context, c *Client, method, target string, in In) (out Out, _ error) {
	body, err := json.Marshal(in)
	if err != nil {
		return out, err
	}
	if c.preview != nil {
		preview, err := parse[api.Data[admin.Preview]](c.exchange(ctx, method, with(target, "dryRun", "true"), body))
		*c.preview = preview.Data
		return out, err
	}
	c.writes.Add(1)
	defer c.writes.Add(1)
	answer, err := parse[api.Data[Out]](c.exchange(ctx, method, target, body))
	return answer.Data, err
}

func act[In any](ctx context.Context, c *Client, method, target string, in In) error {
	_, err := send[api.None](ctx, c, method, target, in)
	return err
}

func remove(ctx context.Context, c *Client, target string) error {
	return act(ctx, c, http.MethodDelete, target, api.None{})
}
