resource "membership_organization" "acme" {
  name = "acme"
  tags = ["eu"]
}
