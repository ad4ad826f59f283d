"""Every write to results. Each checks the right, writes, and records its event in one transaction."""
