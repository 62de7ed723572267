"""The model that checks a claim against evidence."""
