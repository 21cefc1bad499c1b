resource "membership_stack_user" "ada" {
  stack_id = membership_stack.prod.id
  email    = membership_organization_user.ada.email
  policy   = "StackAdmin"
}
