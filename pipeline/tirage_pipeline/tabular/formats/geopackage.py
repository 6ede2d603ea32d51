"""Read the attributes of a GeoPackage, which is a SQLite database with a list of its layers."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import quote

from tirage_pipeline.tabular.database import open_database
from tirage_pipeline.tabular.formats.workbooks import asked_titles, one_sheet
from tirage_pipeline.tabular.headers import Row
from tirage_pipeline.tabular.raw import Chunk, EmptyError, RawTable, WantedHeaders
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.words import quoted


@contextmanager
def open_layers(name: str, path: Path, options: ReadOptions) -> Iterator[list[RawTable]]:
    """One table, or one for each layer where several are asked for."""
    url = "sqlite:///" + quote(str(path.absolute()))
    with ExitStack() as cleanup:

        def open_table(table: str) -> RawTable:
            exactly = '"' + table.replace('"', '""') + '"'
            try:
                return cleanup.enter_context(open_database(url, exactly, None, options))
            except InputError as error:
                raise InputError(
                    f"{name} cannot be read as a GeoPackage. Copy or export it again.\n"
                    + error.text
                ) from None

        titles = _layer_titles(open_table("gpkg_contents"))
        if not titles:
            raise EmptyError(f"{name} is a GeoPackage with no layer of features or attributes.")
        asked = asked_titles(name, titles, options, "layer") or titles
        layers = {title: open_table(title) for title in asked}
        if options.all_sheets or len(options.sheets) > 1:
            yield [Layer(name, {title: layers[title]}, [title], options, True) for title in asked]
        else:
            yield [Layer(name, layers, titles, options, False)]


def _layer_titles(contents: RawTable) -> list[str]:
    headers = contents.find_headers(WantedHeaders(()))
    positions = [headers.index("table_name"), headers.index("data_type")]
    titles = []
    for chunk in contents.chunks(positions):
        rows = zip(*chunk.columns, strict=True)
        titles += [str(title) for title, kind in rows if str(kind) in ("features", "attributes")]
    return sorted(titles)


class Layer(RawTable):
    """The one layer among `candidates` that has the wanted columns."""

    has_sheets = True
    uses = ("sheet", "all_sheets")

    def __init__(
        self,
        file_name: str,
        candidates: dict[str, RawTable],
        titles: list[str],
        options: ReadOptions,
        is_part: bool,
    ) -> None:
        super().__init__(file_name, options)
        self._candidates = candidates
        self._titles = titles
        if is_part:
            self.name += f" (layer {quoted(titles[0])})"

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        headers = {
            title: Row(0, 0, layer.find_headers(wanted))
            for title, layer in self._candidates.items()
        }
        title = one_sheet(self, headers, self._titles, wanted, "layer")
        self._layer = self._candidates[title]
        return headers[title].cells

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        return self._layer.chunks(positions)
