"""What is known of the timber: across the grain from the survey, and along it from its species."""
