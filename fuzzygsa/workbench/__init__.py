"""The page behind `fuzzygsa edit`. The browser only draws: every number comes from the library."""
