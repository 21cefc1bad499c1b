terraform import membership_environment.lab acme/web/shop/lab
