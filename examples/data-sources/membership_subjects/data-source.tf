data "membership_subjects" "example" {
  scope = "stack:Write"
  node  = membership_stack_user.ada.stack_id
}
