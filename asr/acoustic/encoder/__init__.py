"""The pretrained encoder of the large engine, and the head that we train on it."""
