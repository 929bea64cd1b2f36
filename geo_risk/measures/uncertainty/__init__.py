"""How sure the answer is: seeded samples of frequencies, ignition probabilities and head counts."""
