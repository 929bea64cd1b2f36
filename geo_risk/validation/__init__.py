"""Published values and field trials, beside what the models give."""
