"""What every other layer shares: errors, translatable text, notes and traced calculations."""
