"""Signals in, named columns out."""
