package service

import (
	"cmp"
	"context"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// FinishOverdueRequests puts on record, and announces, the requests whose time is up. No answer waits for it.
func (s *Service) FinishOverdueRequests(ctx context.Context) error {
	overdue, err := Read(s, Operator, func(v *admin.View) (bool, error) { return v.HasOverdueRequests(), nil })
	if err != nil || !overdue {
		return err
	}
	return s.act(ctx, Request{Caller: Operator}, func(tx *admin.Tx) error {
		tx.FinishOverdueRequests()
		return nil
	})
}

func (s *Service) searchRequests(ctx context.Context, queries ...store.RequestQuery) (found []*access.Request, err error) {
	ctx, cancel := context.WithTimeout(ctx, searchTimeout)
	defer cancel()
	err = s.store.Search(ctx, func(tx *store.Tx) error {
		for _, q := range queries {
			some, err := tx.Requests(q)
			if err != nil {
				return err
			}
			found = append(found, some...)
		}
		return nil
	})
	return found, err
}

// readable returns, as they stand now, those of some requests that the caller may read.
func (s *Service) readable(caller Caller, all []*access.Request) ([]*access.Request, error) {
	return Read(s, caller, func(v *admin.View) (shown []*access.Request, _ error) {
		for _, r := range all {
			if v.MayReadRequest(r) {
				shown = append(shown, r.AsOf(v.Now()))
			}
		}
		return shown, nil
	})
}

// AccessRequest reads one request, open or finished.
func (s *Service) AccessRequest(ctx context.Context, caller Caller, id access.ID) (*access.Request, error) {
	found, err := s.searchRequests(ctx, store.RequestQuery{ID: cmp.Or(id, "none"), Limit: 1})
	if err == nil {
		found, err = s.readable(caller, found)
	}
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, refuse.With(refuse.NotFound, "there is no request %q that you can see; `membership requests list` shows yours", id)
	}
	return found[0], nil
}

// OrSettled turns the refusal to change a request that is no longer in memory into one that says what became of it.
func (s *Service) OrSettled(ctx context.Context, caller Caller, id access.ID, refusal error) error {
	if refuse.CodeOf(refusal) != refuse.NotFound {
		return refusal
	}
	if finished, err := s.AccessRequest(ctx, caller, id); err == nil {
		return admin.Settled(finished)
	}
	return refusal
}

// AccessRequests looks through so many requests from before one, which may be nil, and returns those that the caller may
// read, newest first. It also returns the last that it looked at, unless there are no more.
func (s *Service) AccessRequests(
	ctx context.Context,
	caller Caller,
	before *access.Request,
	size int,
) (page []*access.Request, last *access.Request, err error) {
	tenants, err := Read(s, caller, func(v *admin.View) ([]access.ID, error) { return v.RequestTenants(), nil })
	if err != nil {
		return nil, nil, err
	}
	queries := []store.RequestQuery{{Subject: caller.Subject, Before: before, Limit: size + 1}}
	for _, tenant := range tenants {
		queries = append(queries, store.RequestQuery{Tenant: tenant, Before: before, Limit: size + 1})
	}
	if slices.Contains(tenants, access.System) {
		queries = []store.RequestQuery{{Before: before, Limit: size + 1}}
	}
	found, err := s.searchRequests(ctx, queries...)
	if err != nil {
		return nil, nil, err
	}
	slices.SortFunc(found, access.NewestFirst)
	found = slices.CompactFunc(found, func(a, b *access.Request) bool { return a.ID == b.ID })
	if len(found) > size {
		found = found[:size]
		last = found[size-1]
	}
	page, err = s.readable(caller, found)
	return page, last, err
}

// OwnRequests lists the caller's latest requests, newest first.
func (s *Service) OwnRequests(ctx context.Context, caller Caller, size int) ([]*access.Request, error) {
	found, err := s.searchRequests(ctx, store.RequestQuery{Subject: caller.Subject, Limit: size})
	if err != nil {
		return nil, err
	}
	return s.readable(caller, found)
}
