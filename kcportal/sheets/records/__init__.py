"""Reading the records that `layout` has found: first their labels and units, then their numbers."""
