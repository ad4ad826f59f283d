"""From signed results to `analysis` and back: exclusions, frozen evaluations, and the checks before Draft A."""
