package provider

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// identified is the part that every model has. The id alone is enough to read the rest.
type identified struct {
	ID types.String `tfsdk:"id"`
}

func (m identified) id() access.ID { return access.ID(m.ID.ValueString()) }

type model interface{ id() access.ID }

// definition is what differs between resources. The functions edit the model that they are given.
type definition[M model] struct {
	name, description string
	attributes        map[string]schema.Attribute
	fixed             []string               // attributes whose change replaces the resource
	spellings         map[string]equivalence // attributes that can say one thing in several ways

	create func(context.Context, *session, *M) error
	read   func(context.Context, *session, *M) error
	update func(ctx context.Context, s *session, m *M, prior M) error // nil if every argument is fixed
	remove func(context.Context, *session, M) error
	locate func(ctx context.Context, s *session, importID string) (id string, err error)

	// The rest are optional.
	validate   func(M) error
	writeOnly  func(m *M, config M) // copies in the arguments that no plan holds
	previewKey func(context.Context, *session, M) string
	list       func(ctx context.Context, s *session, node access.ID) ([]listing, error)

	// observe sees the configuration as it is written. complete fills in what the plan can know, and advise warns of it.
	observe  func(s *session, config M)
	complete func(ctx context.Context, s *session, plan *M, config M, prior *M)
	advise   func(s *session, prior, plan *M, diags *diag.Diagnostics) // either may be nil
	// inPlace lists the fixed attributes that can change in place all the same.
	inPlace func(prior M) []string

	// standsFor names the things on the server that it stands for, the chief one first.
	standsFor func(M) []thing
	idless    bool // it is deleted by what it is, not by an id, so its delete could hit another resource's thing
	cascades  bool // its update can remove members
	// takeOver is the create of an item that a list of the same apply has given up.
	takeOver func(context.Context, *session, *M) error

	extent        func(M) Extent // bounds what creating it gives, while some arguments are unknown
	immaterial    []string       // arguments that change nobody's access
	standInSecret func(*M)       // gives a rehearsal a value for what no plan holds

	knownShape atomic.Pointer[shape]
}

// errGone is how a read says that its thing is gone though the server answered.
var errGone = errors.New("it does not exist")

func gone(err error) bool { return errors.Is(err, errGone) || client.CodeOf(err) == refuse.NotFound }

func (d *definition[M]) typeName() string { return typeName + "_" + d.name }
