"""Compiled tables that the models share."""
