"""Read and check what users pass: columns, dates, formulas and options."""
