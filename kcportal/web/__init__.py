"""What all pages share: forms, downloads, error pages and template tags."""
