resource "membership_binding" "sre" {
  node_id = membership_folder.web.id
  subject = membership_group.sre.id
  policy  = "Editor"
}
