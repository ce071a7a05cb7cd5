"""The frame record: what each result remembers about itself, in today's version and in the released ones."""

from .record import KEPT_AXES, RECORD, VERSION, Record, Records, read_records, record_entries, write_records
from .version_1 import former_axes, why_stale
