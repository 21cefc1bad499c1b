resource "membership_project" "shop" {
  parent_id = membership_folder.web.id
  name      = "shop"
}
