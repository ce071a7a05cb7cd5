"""The fields of a block: which arrays hold each, what it means, and the record that remembers that."""

from .catalog import catalog, find_fields, hinted, matching, original_of
from .meaning import described, frame_of_field, in_same_frame, source_of, warn_of_shell_stresses
from .output import Output
from .overwriting import refresh_copies, replace_values
from .records import KEPT_AXES, RECORD, VERSION, Record, Records, read_records
from .split import array_alone
from .stored import COMPLEX, REAL, StoredField, array_names, as_real_half
