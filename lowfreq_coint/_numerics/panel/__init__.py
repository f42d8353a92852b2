"""What a panel adds to its units' own algebra."""
