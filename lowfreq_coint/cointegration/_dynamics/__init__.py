"""Error correction and forecasts."""
