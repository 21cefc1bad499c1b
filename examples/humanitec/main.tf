terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

resource "membership_organization" "acme" {
  name = "acme"
}

resource "membership_project" "shop" {
  parent_id = membership_organization.acme.id
  name      = "shop"
}

resource "membership_environment" "dev" {
  parent_id = membership_project.shop.id
  name      = "dev"
}

resource "membership_environment" "prod" {
  parent_id = membership_project.shop.id
  name      = "prod"
}

resource "membership_service_account" "ci" {
  organization_id = membership_organization.acme.id
  name            = "ci"
}

resource "membership_binding" "ci_views" {
  node_id = membership_project.shop.id
  subject = membership_service_account.ci.id
  policy  = "Viewer"
}

resource "membership_binding" "ci_deploys" {
  node_id = membership_environment.dev.id
  subject = membership_service_account.ci.id
  policy  = "Deployer"
}

data "membership_check" "not_prod" {
  subject    = membership_service_account.ci.id
  scope      = "deployment:Create"
  node       = membership_environment.prod.id
  depends_on = [membership_binding.ci_views, membership_binding.ci_deploys]

  lifecycle {
    postcondition {
      condition     = !self.allowed
      error_message = self.reason
    }
  }
}
