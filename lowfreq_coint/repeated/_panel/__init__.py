"""One model, fitted to each unit of a panel, and the mean of its slopes."""
