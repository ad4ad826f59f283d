"""Forms A.1 to A.3: drafts, signed revisions, and the results that they hold."""
