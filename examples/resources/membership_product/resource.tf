resource "membership_product" "postgres" {
  name = "postgres-flex"
  scopes = {
    "postgres-flex.instance.get"    = "read"
    "postgres-flex.instance.create" = "write"
  }
  policies = {
    "postgres-flex.reader" = ["postgres-flex.instance.get"]
  }
}
