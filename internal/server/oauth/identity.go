package oauth

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// fctl is Formance's command line, the one client that is given ID tokens.
const fctl = "fctl"

type userInfo struct {
	Sub   access.ID `json:"sub"`
	Email string    `json:"email,omitempty"`
}

func readUserInfo(c *route.Call) (userInfo, error) {
	return route.View(c, func(_ *route.Call, v *admin.View) (userInfo, error) {
		info := userInfo{Sub: v.Caller().ID}
		if v.Caller().Kind == access.User {
			info.Email = v.Caller().Name
		}
		return info, nil
	})
}

type stackClaim struct {
	ID     access.ID `json:"id"`
	Name   string    `json:"displayName"`
	URI    string    `json:"uri"`
	Scopes []string  `json:"scopes"`
}

type organizationClaim struct {
	ID     access.ID    `json:"id"`
	Name   string       `json:"displayName"`
	Stacks []stackClaim `json:"stacks"`
}

// idClaims tells a client where its user works. Nothing is ever allowed on its word.
type idClaims struct {
	Email         string              `json:"email"`
	Organizations []organizationClaim `json:"org"`
}

func (s *Issuer) idToken(c *route.Call) (string, error) {
	claims, err := route.View(c, func(_ *route.Call, v *admin.View) (idClaims, error) {
		claims := idClaims{Email: v.Caller().Name, Organizations: []organizationClaim{}}
		for _, place := range v.Workplaces() {
			org := organizationClaim{ID: place.Organization.ID, Name: place.Organization.Path(), Stacks: []stackClaim{}}
			for _, stack := range place.Stacks {
				org.Stacks = append(org.Stacks, stackClaim{ID: stack.ID, Name: stack.Name, Scopes: append([]string{}, stack.Scopes...)})
			}
			claims.Organizations = append(claims.Organizations, org)
		}
		return claims, nil
	})
	if err != nil {
		return "", err
	}
	return auth.SignID(s.Service.Keys(), c.Caller.Subject, c.Issuer(), fctl, claims)
}
