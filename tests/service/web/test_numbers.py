"""Numbers as they are typed, in every field of the page."""

from playwright.sync_api import expect

from tests.service.web.browser import press, upload
from tests.solver.formats.test_report import depots

READ = {
    0.12: ["0.12", "0,12", ",12", " 0,120 ", "1,2e-1", "\uff10\uff0c\uff11\uff12"],
    0.125: ["0,125", "0.125"],
    1.25: ["1,25", "1.2500"],
    1234.5: ["1,234.5", "1.234,5", "1 234,5", "1'234.5", "1234,500"],
    690000: ["690,000", "690 000", "690\u202f000", "690.000,00", "6,90,000", "+690000"],
    1250000: ["1,250,000", "1.250.000"],
}
REFUSED = {
    "1,250": "Type 1250 or 1.25.",
    "1.125": "Type 1125 or 1.1250.",
    "690.000": "Type 690000 or 690.",
    "\u22123": "at least 0.",
    "": "Type a number.",
    **dict.fromkeys(
        ["12k", "1,2,3", "1.234.5", "12 34", "0x10", "1e999", "Infinity", "5%", ".", "10²"], "not a number."
    ),
}
PARSED = """async texts => {
    const { parseNumber } = await import("./static/js/parts/numbers.js");
    return texts.map((text) => parseNumber(text));
}"""
FILES = {
    "depots.csv": b"Warehouse,Lat,Lon,Fixed cost\nLeipzig,51.3,12.4,82\n",
    "stores.csv": b"Customer,Lat,Lon,Demand\nBerlin,52.5,13.4,640\n",
}


def test_a_number_is_read_as_it_is_meant_or_not_at_all(visit):
    page = visit()
    for value, texts in READ.items():
        assert page.evaluate(PARSED, texts) == [{"value": value}] * len(texts)
    for (text, ending), found in zip(REFUSED.items(), page.evaluate(PARSED, list(REFUSED)), strict=True):
        assert found.get("fault", "").endswith(ending), (text, found)


def test_an_upload_takes_decimal_commas_and_waits_for_a_doubtful_number(visit, service):
    visit("#/runs")
    page = visit()
    page.get_by_label("Cost per km").press_sequentially("0,12")
    expect(page.get_by_text("Read as 0.12")).to_be_visible()
    page.get_by_label("Periods").fill("1,500")
    page.get_by_text("How to read the tables").click()
    page.get_by_label("Settings").fill("period=month; detour=1.250")
    upload(page, FILES)
    expect(page.locator(".notice.alert")).to_contain_text("Type 1500 or 1.5.")
    page.get_by_label("Periods").fill("1,5")
    press(page, "Read again")
    expect(page.locator(".notice.alert")).to_contain_text("Settings: “1.250” can be read in two ways.")
    page.get_by_label("Settings").fill("detour=1,25")
    press(page, "Read again")
    expect(page.get_by_text("What was read")).to_be_visible()
    same = service.client.upload(FILES, cost_per_km=0.12, horizon="1.5", detour="1.25")
    assert page.url.endswith(same.id)


def test_a_run_starts_with_the_typed_options_and_never_without_one(visit, service):
    page = visit(f"#/instances/{service.client.add_instance(depots()).id}")
    page.get_by_label("Risk weight").fill("half")
    expect(page.get_by_text("“half” is not a number.")).to_be_visible()
    press(page, "Price today's network")  # in another form than that field
    expect(page.get_by_text("Nothing was sent.")).to_be_visible()
    page.get_by_label("Risk weight").fill("1,5")
    page.get_by_label("Measure of risk").select_option("cvar")
    expect(page.get_by_text("It must be at most 1.")).to_be_visible()
    page.get_by_label("Risk weight").fill("0,5")
    page.get_by_label("CVaR level").fill("0,75")
    page.get_by_label("Time limit").fill("1,5")
    page.get_by_label("Time limit").press("ArrowUp")
    with page.expect_response("**/runs") as started:
        press(page, "Start")
    options = started.value.json()["options"]
    assert [options[name] for name in ("risk_weight", "cvar_level", "time_limit")] == [0.5, 0.75, 2.5]
