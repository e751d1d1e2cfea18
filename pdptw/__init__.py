"""Pickup and delivery with time windows, for one vehicle."""

__version__ = "1.0.0"
