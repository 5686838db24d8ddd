"""What the stored runs say: data frames, statistics and sentences."""
