terraform import membership_folder.web acme/web
