"""The API of results: drafts, signatures, revisions, and the signed numbers."""
