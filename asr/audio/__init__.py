"""Files, arrays and streams as mono samples at the model's rate."""
