resource "membership_invitation" "dee" {
  organization_id = membership_organization.acme.id
  email           = "dee@example.com"
  policy          = "Guest"
  stacks          = { (membership_stack.prod.id) = "StackGuest" }
  expires_in      = "72h"
}
