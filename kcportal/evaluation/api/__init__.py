"""The API of the checks before Draft A, of evaluations, and of jobs."""
