"""Results laid out for people: as text for a terminal, and as self-contained pages."""
