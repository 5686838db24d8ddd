"""The choices and the largest sizes that are accepted. docs/limits.md lists the sizes.

Each size is checked before anything of that size is made.
"""

ENGINES = ("compiled", "skfuzzy")
ON_ERROR = ("raise", "skip")

MAX_AGENTS = 100_000
MAX_NUMBERS = 250_000_000  # that a method holds at once in a run, which take 2 GB

# Problems
MAX_DIM = 100_000  # of a built-in problem
MAX_OWN_DIM = 1_000_000  # for which one pair of bounds is repeated
MAX_ROTATED_DIM = 5000
MAX_BBOB_DIM = 1000
MAX_BBOB_INSTANCE = 214_748  # beyond it, ioh's seed overflows and its functions are not COCO's

# Studies
MAX_RUNS = 1_000_000  # of one arm on one problem
MAX_TOTAL_RUNS = 5_000_000
MAX_ARMS = 10_000
MAX_GRID = 1000
MAX_PROBLEMS = 10_000
MAX_INSTANCES = 100_000  # of all problems together, as are the next two
MAX_TOTAL_DIM = 5_000_000
MAX_MATRIX_NUMBERS = 100_000_000  # dimensions squared, of rotated and BBOB problems

# Fitting
MAX_GRID_RULES = 5000
MAX_CONSEQUENTS = 3000  # the numbers that least squares solves for one output

# Ablation and tuning
MAX_SHUFFLES = 1000
MAX_ABLATED_RULES = 5_000_000  # in all the changed rule bases together
MAX_GENERATIONS = 100_000
MAX_POPULATION = 10_000

# Files
MAX_FILE_BYTES = 4_000_000
MAX_SOURCE_BYTES = 20_000_000  # of one Python file
MAX_NESTING = 20
MAX_ENTRIES = 250_000  # keys, tables and items of lists in a TOML file
MAX_TABLE_ROWS = 250_000
MAX_TITLE_ROWS = 200
MAX_COLUMNS = 1000
MAX_UNPACKED_BYTES = 40_000_000
MAX_CELLS = 5_000_000  # up to the last one in each row of a workbook, and one for each row
MAX_MERGED_CELLS = 1_000_000
