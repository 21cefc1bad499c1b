resource "membership_entitlement" "incident" {
  node_id      = membership_folder.web.id
  name         = "incident"
  description  = "For whoever is on call."
  policy       = "Administrator"
  eligible     = [membership_group.sre.id]
  approvers    = [membership_organization_user.ada.email]
  max_duration = "4h"
}
