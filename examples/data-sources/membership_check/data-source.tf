data "membership_check" "example" {
  subject = membership_stack_user.ada.email
  scope   = "stack:Write"
  node    = membership_stack_user.ada.stack_id
}
