"""Deaths in each accident and each wind, and the F/N curves made of them."""
