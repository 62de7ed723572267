"""The tagger of names and street addresses."""
