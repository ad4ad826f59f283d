"""The API of a comparison itself, and in `base` and `links` what the other apps build theirs on."""
