"""The schemas of other languages as schemas of typed graphs."""
