"""From assessing to designing: before and after, and where an item may stand."""
