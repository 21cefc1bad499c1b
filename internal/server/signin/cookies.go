package signin

import (
	"net/http"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// cookie is the name of one that scripts cannot read, and that other sites' forms do not send.
type cookie string

const (
	sessionCookie cookie = "membership_session"
	attemptCookie cookie = "membership_attempt"
	nextCookie    cookie = "membership_next"
)

func isSecure(c *route.Call) bool { return strings.HasPrefix(c.BaseURL(), "https://") }

// name has a prefix under HTTPS, by which a browser keeps a sibling domain from setting the cookie.
func (k cookie) name(c *route.Call) string {
	if isSecure(c) {
		return "__Host-" + string(k)
	}
	return string(k)
}

func (k cookie) get(c *route.Call) string {
	found, err := c.Request.Cookie(k.name(c))
	if err != nil {
		return ""
	}
	return found.Value
}

func (k cookie) set(c *route.Call, value string, life time.Duration) {
	http.SetCookie(c.Writer, &http.Cookie{
		Name:     k.name(c),
		Value:    value,
		Path:     "/",
		MaxAge:   int(life.Seconds()),
		Secure:   isSecure(c),
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
	})
}

func (k cookie) clear(c *route.Call) { k.set(c, "", -time.Second) }

// SessionOf returns the secret of the browser's session, which may be none.
func SessionOf(c *route.Call) auth.SessionSecret {
	return auth.ParseSessionSecret(sessionCookie.get(c))
}
