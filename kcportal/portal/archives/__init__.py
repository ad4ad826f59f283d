"""One comparison, or a whole site, as a zip of plain files. docs/archives.md describes the format."""
