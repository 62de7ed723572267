"""The small model that clears plainly harmless short messages before the classifier."""
