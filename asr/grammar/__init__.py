"""Word lists, JSGF and SRGS to one word graph."""
