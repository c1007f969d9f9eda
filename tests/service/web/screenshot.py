"""Takes the manual's screenshot: the bundled example, solved with the default options."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from solver.formats.examples import example_document
from tests.processes import Deployment
from tests.service.web.browser import launch

PICTURE = Path(__file__).parents[3] / "docs" / "images" / "screenshot.png"


def main():
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder), api_processes=1) as service:
        service.start_api("serve")
        run = service.wait_for_end(service.client.submit(example_document()).id)
        with sync_playwright() as playwright, launch(playwright) as browser:
            page = browser.new_page(viewport={"width": 1280, "height": 912}, device_scale_factor=1.25)
            page.goto(f"{service.url}/#/runs/{run.id}?scenario=western-alps-closed")
            page.wait_for_selector(".bars .point")
            page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
