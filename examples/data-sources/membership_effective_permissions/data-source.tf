data "membership_effective_permissions" "example" {
  subject = membership_stack_user.ada.email
  node    = membership_stack_user.ada.stack_id
}
