"""Chromium, and a page that notes everything a user's console would complain of."""

import shutil

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 375, "height": 740}


def find_chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)


def watch(page, url):
    """A list that gains console errors, exceptions and requests to any other host."""
    complaints = []
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(f"{error.message}\n{error.stack}"))
    own = (f"{url}/", f"blob:{url}/", "data:")
    page.on("request", lambda request: request.url.startswith(own) or complaints.append(request.url))
    return complaints


def solved(service, document, **options):
    """The address of a run that has ended."""
    run = service.client.submit(document, **options)
    assert service.wait_for_end(run.id).status == "succeeded"
    return f"#/runs/{run.id}"


def upload(page, files):
    payloads = [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
    with page.expect_file_chooser() as chooser:
        press(page, "Choose files")
    chooser.value.set_files(payloads)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path()


def figure(page, label):
    return page.locator(".figures > div", has=page.get_by_text(label, exact=True)).locator(".value")


def figure_row(page, name):
    """Its value on each side of a comparison, and the change."""
    row = page.get_by_role("region", name="Figures").locator("tr", has=page.get_by_text(name, exact=True))
    return row.locator("td:not(:first-child)")


def card(page, title):
    return page.locator(".card", has=page.get_by_role("heading", name=title, exact=True))


def drawn(page, edge):
    return page.locator(f"[data-edge='{edge}']")


def node(page, name):
    return page.locator(f"[data-node='{name}']")


def pick(page, mark):
    mark.click(force=True)
    return page.get_by_role("dialog")


def fits_the_window(page):
    return page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")
