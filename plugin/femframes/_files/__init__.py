"""What all file formats share: paths that are checked and replaced whole, and steps."""

from .integrity import check_whole
from .names import escape_for_xml, note_names, restore_names
from .paths import FileName, as_path, check_readable, check_room, is_med, replacing, scratch_folder, with_parts
from .spreadsheets import Cells, cell_name, read_spreadsheet, split_text
from .steps import (
    STEP_NOTE,
    TIME,
    UNLABELLED,
    Step,
    StepSeries,
    choose_steps,
    is_unlabelled,
    note_step,
    noted_step,
    other_steps,
    pass_step_on,
)
from .vtkhdf import check_block_names, restore_block_notes
