"""Reading the site plan, and placing it under the results."""
