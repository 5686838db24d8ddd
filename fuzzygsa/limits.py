"""The choices and the largest sizes that are accepted. docs/limits.md is made from it.

Each size is checked before anything of that size is made.
"""

ENGINES = ("compiled", "skfuzzy")
ON_ERROR = ("raise", "skip")

# One run
MAX_AGENTS = 100_000  #: Agents.
MAX_NUMBERS = 250_000_000  #: Numbers that a method holds at once, which take 2 GB.

# Problems
MAX_DIM = 100_000  #: Dimensions of a built-in problem.
#: Dimensions of your own objective, when one pair of bounds is repeated by `dim`.
MAX_OWN_DIM = 1_000_000
MAX_ROTATED_DIM = 5000  #: Dimensions with `rotate`.
MAX_BBOB_DIM = 1000  #: Dimensions of a BBOB function.
#: The number of a BBOB instance; beyond it, ioh's functions differ from COCO's.
MAX_BBOB_INSTANCE = 214_748

# Studies
MAX_RUNS = 1_000_000  #: `runs` of one algorithm on one problem.
MAX_TOTAL_RUNS = 5_000_000  #: Algorithms × problems × `runs`.
MAX_ARMS = 10_000  #: Algorithms, with the grids expanded.
MAX_GRID = 1000  #: Combinations in one `grid`.
MAX_PROBLEMS = 10_000  #: Problems, with the suites and the lists of `dim` and `shift` expanded.
MAX_INSTANCES = 100_000  #: Instances of all problems together.
MAX_TOTAL_DIM = 5_000_000  #: Dimensions, summed over all instances.
MAX_MATRIX_NUMBERS = 100_000_000  #: Dimensions², summed over all rotated and BBOB instances.

# Fitting
MAX_GRID_RULES = 5000  #: Rules of a grid.
MAX_CONSEQUENTS = 3000  #: Numbers in the consequents of one output that least squares solves.

# Ablation, tuning and discovery
MAX_SHUFFLES = 1000  #: `shuffles`.
MAX_ABLATED_RULES = 5_000_000  #: Variants in an ablation × rules.
MAX_GENERATIONS = 100_000  #: `generations`.
MAX_POPULATION = 10_000  #: `population`.

# Files
MAX_FILE_BYTES = 4_000_000  #: Bytes of a rule file, a study file or a table.
MAX_SOURCE_BYTES = 20_000_000  #: Characters of one Python file.
MAX_NESTING = 20  #: Depth of nesting in TOML.
MAX_ENTRIES = 250_000  #: Keys, tables and items of lists in TOML.
MAX_TABLE_ROWS = 250_000  #: Rows of a CSV or xlsx file that are not empty.
MAX_TITLE_ROWS = 200  #: Rows that are searched for a table's heading.
MAX_COLUMNS = 1000  #: Columns that are read of an xlsx sheet; those further right are ignored.
MAX_UNPACKED_BYTES = 40_000_000  #: Bytes of an xlsx file, unpacked.
MAX_CELLS = 5_000_000  #: Cells of an xlsx file, with the empty ones before the last in each row.
MAX_MERGED_CELLS = 1_000_000  #: Merged cells of a sheet.
