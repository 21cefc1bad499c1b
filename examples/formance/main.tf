terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

resource "membership_organization" "acme" {
  name = "acme"
}

resource "membership_stack" "ledger" {
  parent_id = membership_organization.acme.id
  name      = "ledger"
}

# Fallback roles: a floor for every member.
resource "membership_organization_defaults" "acme" {
  organization_id = membership_organization.acme.id
  policy          = provider::membership::legacy_policy("organization", "GUEST")
  stack_policy    = "StackGuest"
}

resource "membership_policy" "writer" {
  organization_id = membership_organization.acme.id
  name            = "Writer"
}

resource "membership_policy_scope" "write" {
  policy_id = membership_policy.writer.id
  scope     = "stack:Write"
}

resource "membership_organization_user" "ada" {
  organization_id = membership_organization.acme.id
  email           = "ada@example.com"
  policy          = "OrganizationAdminStackAdmin"
}

resource "membership_organization_user" "bob" {
  organization_id = membership_organization.acme.id
  email           = "bob@example.com"
}

resource "membership_stack_user" "bob" {
  stack_id = membership_stack.ledger.id
  email    = membership_organization_user.bob.email
  policy   = membership_policy.writer.id
}

data "membership_check" "bob_writes" {
  subject    = membership_organization_user.bob.email
  scope      = "stack:Write"
  node       = membership_stack.ledger.id
  depends_on = [membership_stack_user.bob, membership_policy_scope.write]

  lifecycle {
    postcondition {
      condition     = self.allowed
      error_message = self.reason
    }
  }
}
