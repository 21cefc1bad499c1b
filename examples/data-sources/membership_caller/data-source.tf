data "membership_caller" "example" {}
