"""UPDATE, which keeps decks in a library of numbered cards, and CCRJMUPD, its counterpart on the 360."""
