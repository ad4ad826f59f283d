"""All that a report says besides its evaluation, as plain data."""
