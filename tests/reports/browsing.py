"""Read a report as a reader meets it: in a browser."""

from contextlib import contextmanager


@contextmanager
def opened(browser, path, **options):
    """A page that, to its close, logs nothing and asks for nothing."""
    with browser.new_context(offline=True, **options) as context:
        page, faults, requests = context.new_page(), [], []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert (faults, requests) == ([], [path.as_uri()])


def cells(page, rows):
    read = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    return page.eval_on_selector_all(rows, read)
