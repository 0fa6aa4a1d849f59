"""Reads pages as a person does: their words, and the rows of their tables."""

import csv
import io
import re
from html import unescape


def words(response):
    html = response.content.decode()
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def rows(response, table):
    """The cells of a listing's rows, as shown."""
    region = response.content.decode().split(f'id="{table}-rows"')[1].split("</section>")[0]
    found = re.findall(r"<tr>(.*?)</tr>", region.partition("<tbody>")[2], re.S)
    return [
        [" ".join(unescape(re.sub(r"<[^>]*>", " ", cell)).split()) for cell in re.findall(r"<td.*?</td>", row, re.S)]
        for row in found
    ]


def content(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def csv_rows(response):
    return list(csv.DictReader(io.StringIO(content(response).decode("utf-8-sig"))))


def press(browser, url, page="/desk/", /, **sent):
    """A button of a live page: the answer is that page again."""
    headers = {"HX-Request": "true", "HX-Current-URL": f"http://testserver{page}"}
    return browser.post(url, sent, headers=headers, follow=True)
