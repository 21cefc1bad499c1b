data "membership_node" "example" {
  node = membership_stack.prod.path
}
