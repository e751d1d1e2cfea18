"""Tests of the gate itself, and of what the reference offers beyond the protocol."""
