"""The product's settings, in a data folder of the test run's own."""

SECRET_KEY = "tests"
