"""Trains and exports the models that Sluice ships."""
