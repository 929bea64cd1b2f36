"""What follows when a gas or a liquefied gas gets out."""
