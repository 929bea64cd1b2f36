"""From physical effects to death, injury and damage."""
