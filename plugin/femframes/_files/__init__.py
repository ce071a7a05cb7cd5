"""What all file formats share: paths that are checked and replaced whole, and steps."""

from .paths import FileName, as_path, check_readable, is_med, replacing, with_parts
from .steps import TIME, Step, StepSeries, choose_steps, note_step, noted_step, other_steps, pass_step_on
