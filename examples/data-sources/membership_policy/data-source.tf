data "membership_policy" "example" {
  name = "StackAdmin"
}
