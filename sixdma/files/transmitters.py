"""Keep to one transmitter, in a table that may hold the paths of several."""

import re
import reprlib
import warnings
from collections.abc import Iterator

from sixdma.files.labels import from_cell
from sixdma.files.table import Table, numbers_in
from sixdma.files.text import fault

_ID = r"_?(set|point)?_?(id|idx|ind|index|name|label|no|nr|num|number|site)?"
_SENDER = r"(tx|transmitter|bs|base_?station|mast|[eg]nb|[eg]nodeb|trp|ap|access_?point)"
SURE = _SENDER + _ID
PLACE = rf"{_SENDER}_?(pos|position|loc)?_?([xyz]|lat|latitude|lon|longitude)(_m|_deg)?"
PERHAPS = rf"(site|cell|sector|pci){_ID}"  # these may also say where a user is
CHOOSE = "Choose one with --transmitter NAME, or with transmitter= in read_paths."


def rows_of(table: Table, transmitter: str | int | None, user: int) -> Iterator[list[str]]:
    """The rows of the chosen transmitter, or of the only one. `user` is the label's place."""
    named, placed, perhaps = (
        [place for place, name in enumerate(table.names) if re.fullmatch(pattern, name)]
        for pattern in (SURE, PLACE, PERHAPS)
    )
    places = named or placed + perhaps  # the sectors of a mast share its position

    def sender(cells: list[str]) -> str:
        return "/".join(filter(None, (from_cell(cells[place]) for place in places)))

    filled = (cells for cells in (table.rows() if places else ()) if numbers_in(cells) >= 4)
    links = dict.fromkeys((name, cells[user]) for cells in filled if (name := sender(cells)))
    names = list(dict.fromkeys(name for name, _ in links))
    held = f"{'/'.join(table.names[place] for place in places)} holds {reprlib.repr(names)}"
    if transmitter is None and len(names) > 1:
        moved = len({tuple(name.split("/")[: len(placed)]) for name in names}) > 1
        if named or moved or len({label for _, label in links}) < len(links):
            cause = f"{held}, but the paths of several transmitters cannot be merged. {CHOOSE}"
            raise fault(table.file, table.header_line, cause)
        warnings.warn(f"{table.file}: {held}. Are these transmitters? {CHOOSE}", stacklevel=3)
    if transmitter is not None and str(transmitter) not in names:
        cure = f"{held}. {CHOOSE}" if names else "no column, such as tx, names any. Leave it out."
        raise fault(table.file, table.header_line, f"there is no transmitter {transmitter}: {cure}")
    for cells in table.rows():
        if transmitter is None or sender(cells) == str(transmitter):
            yield cells
        elif not sender(cells):
            if len(names) > 1:
                raise table.fault("the transmitter is empty. With several, every row needs one.")
            yield cells
