terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

provider "membership" {} # reads MEMBERSHIP_ENDPOINT and MEMBERSHIP_TOKEN

resource "membership_binding" "sre" {
  node_id = membership_folder.web.id
  subject = membership_group.sre.id
  policy  = "Editor"
}

variable "ci_secret" {
  type      = string
  ephemeral = true
  sensitive = true
}

resource "membership_client_secret" "ci" {
  service_account_id = membership_service_account.ci.id
  secret_wo          = var.ci_secret
  secret_wo_version  = 1
}

resource "membership_environment" "lab" {
  parent_id = membership_project.shop.id
  name      = "lab"
}

resource "membership_environment_member" "ada" {
  environment_id = membership_environment.lab.id
  email          = membership_organization_user.ada.email
  policy         = "EnvironmentEditor"
}

resource "membership_federated_identity" "github" {
  service_account_id = membership_service_account.ci.id
  issuer             = "https://token.actions.githubusercontent.com"
  audience           = "https://membership.example.com"
  claims             = { sub = "repo:example/access:ref:refs/heads/main" }
}

resource "membership_folder" "web" {
  parent_id = membership_organization.acme.id
  name      = "web"
}

resource "membership_group" "sre" {
  organization_id = membership_organization.acme.id
  name            = "sre"
  members         = [membership_organization_user.ada.email, membership_service_account.ci.id]
}

resource "membership_group" "auditors" {
  organization_id = membership_organization.acme.id
  name            = "auditors"
}

resource "membership_group_member" "ada" {
  group_id = membership_group.auditors.id
  subject  = membership_organization_user.ada.email
}

resource "membership_invitation" "dee" {
  organization_id = membership_organization.acme.id
  email           = "dee@example.com"
  policy          = "Guest"
  stacks          = { (membership_stack.prod.id) = "StackGuest" }
  expires_in      = "72h"
}

resource "membership_organization" "partner" {
  name = "partner"
}

resource "membership_members" "partner" {
  node_id = membership_organization.partner.id
  members = {
    "bob@example.com" = "Administrator"
    "cy@example.com"  = "Guest"
  }
}

resource "membership_organization" "acme" {
  name = "acme"
  tags = ["eu"]
}

resource "membership_organization_defaults" "acme" {
  organization_id = membership_organization.acme.id
  policy          = "Guest"
  stack_policy    = "StackGuest"
}

resource "membership_organization_user" "ada" {
  organization_id = membership_organization.acme.id
  email           = "ada@example.com"
  policy          = "OrganizationGuest"
}

resource "membership_policy" "developer" {
  organization_id = membership_organization.acme.id
  name            = "Developer"
  description     = "Reads stacks and deploys"
  scopes          = ["stack:Read", "deployment:Create"]
}

resource "membership_policy" "billing" {
  organization_id = membership_organization.acme.id
  name            = "Billing"
}

resource "membership_policy_scope" "usage" {
  policy_id = membership_policy.billing.id
  scope     = "usage:Read"
}

resource "membership_product" "postgres" {
  name = "postgres-flex"
  scopes = {
    "postgres-flex.instance.get"    = "read"
    "postgres-flex.instance.create" = "write"
  }
  policies = {
    "postgres-flex.reader" = ["postgres-flex.instance.get"]
  }
}

resource "membership_project" "shop" {
  parent_id = membership_folder.web.id
  name      = "shop"
}

resource "membership_service_account" "ci" {
  organization_id = membership_organization.acme.id
  name            = "ci"
  description     = "The deployment pipeline"
}

resource "membership_stack" "prod" {
  parent_id = membership_organization.acme.id
  name      = "prod"
}

resource "membership_stack_user" "ada" {
  stack_id = membership_stack.prod.id
  email    = membership_organization_user.ada.email
  policy   = "StackAdmin"
}

resource "membership_guardrail" "prod" {
  node_id = membership_stack.prod.id
  name    = "only_staff_write_prod"
  scope   = "stack:Write"
  only    = ["*@example.com", membership_group.sre.id]
}

resource "membership_binding" "for_a_while" {
  node_id    = membership_project.shop.id
  subject    = membership_organization_user.ada.email
  policy     = "Reader"
  expires_at = "2100-01-01T00:00:00Z"
}

resource "membership_entitlement" "incident" {
  node_id      = membership_project.shop.id
  name         = "incident"
  policy       = "Editor"
  eligible     = [membership_group.sre.id]
  max_duration = "4h"
}

resource "membership_directory" "idp" {
  organization_id  = membership_organization.acme.id
  name             = "idp"
  token_wo         = var.ci_secret
  token_wo_version = 1
}
