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
