terraform import membership_project.shop acme/web/shop
