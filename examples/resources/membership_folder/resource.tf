resource "membership_folder" "web" {
  parent_id = membership_organization.acme.id
  name      = "web"
}
