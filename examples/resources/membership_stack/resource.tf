resource "membership_stack" "prod" {
  parent_id = membership_organization.acme.id
  name      = "prod"
}
