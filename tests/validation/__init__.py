"""The simulations behind docs/validation.md. Run ``python -m tests.validation``."""
