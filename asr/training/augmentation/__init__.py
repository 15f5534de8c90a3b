"""Read speech made to look like commands in the wild: cut into pieces, then distorted."""
