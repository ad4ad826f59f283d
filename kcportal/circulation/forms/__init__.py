"""What the pages ask. The rules are in the actions."""
