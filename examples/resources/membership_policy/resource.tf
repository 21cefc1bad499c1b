resource "membership_policy" "developer" {
  organization_id = membership_organization.acme.id
  name            = "Developer"
  description     = "Reads stacks and deploys"
  scopes          = ["stack:Read", "deployment:Create"]
}
