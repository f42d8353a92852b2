"""Linear algebra, deterministic terms, autoregressions and spectra, for every method."""
