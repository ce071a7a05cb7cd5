"""The fields of a block: which arrays hold each, what it means, and the record that remembers that."""

from .cases import cases_among, fields_of_case, name_in_case, split_case
from .derived import DerivedField, Lookalike, Tensor, derived_among, infix_of, lookalikes_among, tensors_in, worked_out
from .evidence import RowSamples, read_alike, row_samples_of
from .finding import (
    all_fields,
    array_alone,
    described,
    fields_of,
    find_fields,
    grounds_of,
    matching,
    warn_of_doubts,
    warn_of_guesses,
)
from .placement import fitted_frame, frame_of_field, in_same_frame, loaded_cells, source_of
from .records import KEPT_AXES, RECORD, VERSION, Record, Records, read_records, record_entries, write_records
from .results import (
    SHOWN,
    Output,
    activate_for_warping,
    add_peaks,
    refresh_copies,
    replace_values,
    shown_arrays,
    translations,
    units_in,
)
from .solvers import SOLVERS, entries_of_readers, loose_fields, seems_shell_stress, solver_named, warn_of_shell_stresses
from .stored import (
    CALCULIX_IMAGINARY,
    COMPLEX,
    REAL,
    StoredField,
    array_names,
    as_real_half,
    nature,
    original_of,
    record_of,
    record_to_keep,
)
