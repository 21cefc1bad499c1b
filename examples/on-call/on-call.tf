# Goes beside the quickstart's main.tf.
resource "membership_entitlement" "incident" {
  node_id      = membership_stack.prod.id
  name         = "incident"
  description  = "Fix production while you are on call."
  policy       = "StackAdmin"
  eligible     = [membership_group.developers.id]
  approvers    = [membership_organization_user.ada.email]
  max_duration = "4h"
}
