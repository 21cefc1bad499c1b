resource "membership_service_account" "ci" {
  organization_id = membership_organization.acme.id
  name            = "ci"
  description     = "The deployment pipeline"
}
