"""The base classes of models and results, prediction and saving."""
