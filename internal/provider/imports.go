package provider

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// splitID splits an id such as NODE/EMAIL at its last slash, as a path may hold more.
func splitID(id, form string) (owner, item string, err error) {
	slash := strings.LastIndexByte(id, '/')
	if slash < 1 || slash == len(id)-1 {
		return "", "", fmt.Errorf("%q is not an import id of this resource; write it as %s", id, form)
	}
	return id[:slash], id[slash+1:], nil
}

// halves splits an id that the provider made itself.
func halves(id access.ID) (owner access.ID, item string) {
	left, right, _ := strings.Cut(string(id), "/")
	return access.ID(left), right
}

type locator = func(context.Context, *session, string) (string, error)

// byNode imports by a node's id or path.
func byNode(kinds ...access.Kind) locator {
	return func(ctx context.Context, s *session, ref string) (string, error) {
		id, err := s.Locate(ctx, ref)
		if kind := access.KindOf(id); err == nil && !slices.Contains(kinds, kind) {
			err = fmt.Errorf("%s is of kind %s, and this resource is for %q; import it as another resource", ref, kind, kinds)
		}
		return string(id), err
	}
}

// byID imports by an id that a rule accepts.
func byID(r rule) locator {
	return func(_ context.Context, _ *session, id string) (string, error) {
		_, err := r.check(id)
		return id, err
	}
}

func prefixed(prefix string) rule {
	return strict("id", func(id string) error {
		if !strings.HasPrefix(id, prefix) {
			return fmt.Errorf("%q is not an import id of this resource; use its id, which starts with %s", id, prefix)
		}
		return nil
	})
}

// byPair imports by OWNER/ITEM.
func byPair(form string, owner locator, item rule, canonical func(string) string) locator {
	return func(ctx context.Context, s *session, id string) (string, error) {
		left, right, err := splitID(id, form)
		if err == nil {
			_, err = item.check(right)
		}
		if err == nil {
			left, err = owner(ctx, s, left)
		}
		return left + "/" + canonical(right), err
	}
}
