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
