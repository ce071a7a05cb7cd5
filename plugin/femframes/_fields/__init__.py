"""The fields of a block: which arrays hold each, what it means, and the record that remembers that."""

from .catalog import all_fields, fields_of, find_fields, matching, original_of
from .doubts import RECORD_FIRST, grounds_of, warn_of_doubts, warn_of_guesses
from .meaning import described, nature
from .on_lines import ON_LINES
from .output import Output
from .overwriting import refresh_copies, replace_values, units_in
from .peaks import SHOWN, add_peaks, shown_arrays
from .placement import frame_of_field, in_same_frame, source_of
from .records import KEPT_AXES, RECORD, VERSION, Record, Records, read_records, record_entries, write_records
from .settling import settled_frame
from .solvers import (
    SOLVERS,
    cases_among,
    entries_of_readers,
    fields_of_case,
    loose_fields,
    name_in_case,
    seems_shell_stress,
    solver_named,
    split_case,
    warn_of_shell_stresses,
)
from .split import array_alone
from .stored import COMPLEX, REAL, StoredField, array_names, as_real_half, record_of, record_to_keep
from .warping import offer_for_warping, translations
from .witnesses import Witnesses, read_alike, witnesses_of
