"""Takes the manual's pictures: an example on the page, and the guide's report."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from solver.formats.examples import EXAMPLES, example_document
from tests.processes import Deployment
from tests.service.web.browser import download, launch

IMAGES = Path(__file__).parents[3] / "docs" / "images"
SETTINGS = {"horizon": "12", "name": "Germany", "units.money": "EUR", "units.flow": "pallets"}
SIDE_BY_SIDE = "main { max-width: none; height: 1060px; columns: 690px; column-gap: 60px; column-fill: auto }"


def main():
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder), api_processes=1) as service:
        service.start_api("serve")
        client = service.client
        run = service.wait_for_end(client.submit(example_document("distribution")).id)
        files = {path.name: path.read_bytes() for path in (EXAMPLES / "spreadsheets").iterdir()}
        plan = service.wait_for_end(client.start(client.upload(files, cost_per_km=0.12, **SETTINGS).id).id)
        with sync_playwright() as playwright, launch(playwright) as browser:
            page = browser.new_page(viewport={"width": 1500, "height": 1020})
            page.goto(f"{service.url}/#/runs/{run.id}")
            page.wait_for_selector(".bars .point")
            page.wait_for_selector(".question")
            page.screenshot(path=IMAGES / "screenshot.png")
            page.goto(f"{service.url}/#/runs/{plan.id}")
            page.wait_for_selector("h1:has-text('Germany')")
            report = download(page, "Download report").read_text()
            page = browser.new_page(viewport={"width": 1540, "height": 1060})
            page.set_content(report)
            page.add_style_tag(content=SIDE_BY_SIDE)
            page.screenshot(path=IMAGES / "report.png")


if __name__ == "__main__":
    main()
