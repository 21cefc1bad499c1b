terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

provider "membership" {} # reads MEMBERSHIP_ENDPOINT and MEMBERSHIP_TOKEN
