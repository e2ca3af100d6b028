"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

from tests.examples import PAGES, pages, run_examples


@pytest.mark.parametrize("page", pages(with_server=False), ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    run_examples(page.read_text(), tmp_path, monkeypatch)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
