"""A file as the browser sends it when its guesses are accepted, for the fuzzer and the tests."""

from hcrlab.building.preview import preview
from hcrlab.importing.uploads import ColumnUse, TableUse, Upload
from hcrlab.reading.table import DETECT, Options


def in_guessed_roles(name: str, content: bytes, options: Options = DETECT) -> Upload:
    upload = Upload.model_construct(name=name, content=content, tables={"": TableUse(options=options)})
    uses = dict(upload.tables)
    for table in preview([upload]):
        columns = [ColumnUse(key=column.key, role=column.role) for column in table.columns if column.role]
        uses[table.sheet] = TableUse(options=options, shape=table.shape, columns=columns)
    return upload.model_copy(update={"tables": uses})
