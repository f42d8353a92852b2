"""The fitted relation of a regression, at the rows of the fit and at new ones."""
