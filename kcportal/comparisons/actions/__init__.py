"""Every write to a comparison itself. Each checks the right, writes, and records its event in one transaction."""
