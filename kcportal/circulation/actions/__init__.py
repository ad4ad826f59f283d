"""Every write to the circulation."""
