"""One model, refitted on moving windows."""
