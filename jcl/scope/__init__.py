"""SCOPE 3.3 on the CDC 6600: job decks, control cards, local and permanent files, and the dayfile."""
