"""The frame record: what each result remembers about itself, in today's version and in the released ones."""

from .record import VERSION, Record
from .storage import KEPT_AXES, RECORD, Records, read_records, record_entries, write_records
from .version_1 import former_axes, why_stale
