"""What every route of the API shares. The settings name these modules, so this one imports none of them."""
