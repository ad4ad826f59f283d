"""The protocol: reading it, editing it and agreeing it."""
