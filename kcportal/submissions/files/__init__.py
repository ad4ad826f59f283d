"""Results in files: the forms to download, and uploads with their preview."""
