"""What every model shares: input, formulas, results, summaries and saving."""
