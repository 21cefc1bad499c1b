resource "membership_environment" "lab" {
  parent_id = membership_project.shop.id
  name      = "lab"
}
