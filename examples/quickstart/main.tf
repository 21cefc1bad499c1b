terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

provider "membership" {} # reads MEMBERSHIP_ENDPOINT and MEMBERSHIP_TOKEN

variable "developer_scopes" {
  type    = list(string)
  default = ["stack:Read"]
}

resource "membership_organization" "acme" {
  name = "acme"
}

resource "membership_stack" "prod" {
  parent_id = membership_organization.acme.id
  name      = "prod"
}

resource "membership_stack" "dev" {
  parent_id = membership_organization.acme.id
  name      = "dev"
}

resource "membership_policy" "developer" {
  organization_id = membership_organization.acme.id
  name            = "Developer"
  scopes          = var.developer_scopes
}

resource "membership_organization_user" "ada" {
  organization_id = membership_organization.acme.id
  email           = "ada@sre.example.com"
  policy          = "OrganizationGuest"
}

resource "membership_stack_user" "ada" {
  stack_id = membership_stack.prod.id
  email    = membership_organization_user.ada.email
  policy   = "StackAdmin"
}

resource "membership_organization_user" "developers" {
  for_each        = toset(["bob@example.com", "cy@example.com"])
  organization_id = membership_organization.acme.id
  email           = each.key
  policy          = "Guest"
}

resource "membership_group" "developers" {
  organization_id = membership_organization.acme.id
  name            = "developers"
  members         = [for user in membership_organization_user.developers : user.email]
}

resource "membership_binding" "developers" {
  node_id = membership_organization.acme.id
  subject = membership_group.developers.id
  policy  = membership_policy.developer.id
}

# Whoever is in this group may write to prod too. The later guides add a pipeline's account to it.
resource "membership_group" "prod_writers" {
  organization_id = membership_organization.acme.id
  name            = "prod-writers"
}

resource "membership_guardrail" "prod" {
  node_id = membership_stack.prod.id
  name    = "only_sre_writes_prod"
  scope   = "stack:Write"
  only    = ["*@sre.example.com", membership_group.prod_writers.id]

  except_approved = true # what someone asks for and another approves is exempt
}
