terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

resource "membership_organization" "acme" {
  name                 = "acme"
  fixed_primary_policy = true
}

resource "membership_organization" "customer" {
  parent_id = membership_organization.acme.id
  name      = "customer"
  tags      = ["eu"]
}

resource "membership_environment" "lab" {
  parent_id = membership_organization.customer.id
  name      = "lab"
}

resource "membership_organization_user" "ada" {
  organization_id = membership_organization.acme.id
  email           = "ada@example.com"
  policy          = "Reseller"
}

resource "membership_organization_user" "bob" {
  organization_id = membership_organization.acme.id
  email           = "bob@example.com"
  policy          = "Guest"
}

resource "membership_environment_member" "bob" {
  environment_id = membership_environment.lab.id
  email          = membership_organization_user.bob.email
  policy         = "EnvironmentEditor"
}

resource "membership_policy" "billing" {
  organization_id = membership_organization.acme.id
  name            = "Billing"
  scopes          = ["usage:Read"]
}

resource "membership_binding" "eu_billing" {
  node_id = membership_organization.acme.id
  subject = membership_organization_user.bob.email
  policy  = membership_policy.billing.id
  reach   = "tag"
  tag     = "eu"
}

data "membership_check" "by_tag" {
  subject    = membership_organization_user.bob.email
  scope      = "usage:Read"
  node       = membership_organization.customer.id
  depends_on = [membership_binding.eu_billing]

  lifecycle {
    postcondition {
      condition     = self.allowed
      error_message = self.reason
    }
  }
}
