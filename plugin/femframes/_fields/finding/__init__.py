"""Finding the fields among the arrays of a block, each with its meaning, and telling which readings are in doubt."""

from .catalog import all_fields, fields_of, find_fields, matching
from .doubts import grounds_of, warn_of_doubts, warn_of_guesses
from .single_arrays import described
from .split import array_alone
