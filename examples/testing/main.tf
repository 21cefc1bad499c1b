terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

variable "policy" {
  type    = string
  default = "StackGuest"
}

resource "membership_organization" "acme" {
  name = "acme"
}

resource "membership_stack" "prod" {
  parent_id = membership_organization.acme.id
  name      = "prod"
}

resource "membership_organization_user" "bob" {
  organization_id = membership_organization.acme.id
  email           = "bob@example.com"
}

resource "membership_stack_user" "bob" {
  stack_id = membership_stack.prod.id
  email    = membership_organization_user.bob.email
  policy   = var.policy
}

data "membership_effective_permissions" "bob" {
  subject = membership_stack_user.bob.email
  node    = membership_stack_user.bob.stack_id
}

# Warns at every plan and apply, also when the access came from outside this configuration.
check "bob_cannot_write_prod" {
  assert {
    condition     = !contains(data.membership_effective_permissions.bob.scopes, "stack:Write")
    error_message = "bob@example.com can write to acme/prod."
  }
}
