"""Every write. Each checks the right, writes, and records its event in one transaction."""
