"""Tables A.2 and A.3 as cells: to type in, to show before signing, and to compare."""
