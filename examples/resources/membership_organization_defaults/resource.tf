resource "membership_organization_defaults" "acme" {
  organization_id = membership_organization.acme.id
  policy          = "Guest"
  stack_policy    = "StackGuest"
}
