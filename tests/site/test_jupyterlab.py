"""A student's first visit, in a JupyterLab that has only Binder's packages."""

import math
import shutil
import subprocess

import nbformat
import pytest
from playwright.sync_api import expect
from scipy.stats import norm

from booktools import ROOT, browser
from booktools.lab import PATIENCE, activated, command, jupyterlab, wait_for_kernel
from simcmp.exercises import Exercises, cells
from tests.site.conftest import skip_or_fail
from tests.site.pages import BECHHOFER

pytestmark = pytest.mark.xdist_group("jupyterlab")
PROGRAMS = ROOT / "_build" / "binder" / "bin"
H = 2.916  # Bechhofer's constant for k = 4 and P* = 0.95, from the published table.


@pytest.fixture(scope="module")
def home_folder(tmp_path_factory, installed_chromium):
    if not (PROGRAMS / "jupyter-lab").exists():
        skip_or_fail("Binder's packages are not installed. `make test-site` installs them.")
    home = tmp_path_factory.mktemp("home")
    for folder in "binder", "booktools", "chapters", "exercises":
        shutil.copytree(ROOT / folder, home / folder)
    shutil.copy(ROOT / "_toc.yml", home)
    subprocess.run(["sh", "binder/postBuild"], cwd=home, env=activated(PROGRAMS), check=True)
    return home


@pytest.fixture(scope="module")
def lab(home_folder):
    with jupyterlab(PROGRAMS, home_folder) as running:
        yield running


@pytest.fixture
def page(lab, new_page):
    page, outside = new_page({"width": 1280, "height": 1400}), []
    inside = (lab.home, "blob:", "data:")
    page.on("request", lambda r: r.url.startswith(inside) or outside.append(r.url))
    expect.set_options(timeout=60_000)
    yield page
    expect.set_options(timeout=None)
    assert outside == []


def notebook(page):
    return page.locator(f"#{page.evaluate('jupyterapp.shell.currentWidget.id')}")


def cell(page, text):
    """Scroll to the first cell whose source holds ``text``, and return it."""
    index = page.evaluate(
        """async text => {
            const content = jupyterapp.shell.currentWidget.content;
            const at = content.widgets.findIndex(c => c.model.sharedModel.source.includes(text));
            content.activeCellIndex = at;
            await content.scrollToItem(at, 'start');
            return at;
        }""",
        text,
    )
    return notebook(page).locator(f".jp-Cell[data-windowed-list-index='{index}']")


def retype(page, line, new):
    cell(page, line).locator(".cm-line", has_text=line).first.click()
    for key in "End", "Shift+Home":
        page.keyboard.press(key)
    page.keyboard.insert_text(new)


def run_all(page):
    command(page, "notebook:run-all-cells")
    unfinished = page.evaluate("""() => jupyterapp.shell.currentWidget.model.toJSON().cells.filter(
        c => c.cell_type == 'code' && c.source &&
        (!c.execution_count || c.outputs.some(o => o.output_type == 'error')))""")
    assert unfinished == []


def run_below(page, text, source):
    """Run ``source`` in a new cell, below the one that holds ``text``."""
    cell(page, text)
    command(page, "notebook:insert-cell-below")
    notebook(page).locator(".jp-Cell.jp-mod-active .cm-content").click()
    page.keyboard.insert_text(source)
    command(page, "notebook:run-cell")
    return cell(page, source).locator(".jp-OutputArea")


def test_from_the_contents_to_a_changed_number_and_a_slider(lab, page):
    lab.open(page)
    notebook(page).get_by_role("link", name="11. Bechhofer").click()
    page.wait_for_url(f"**/notebooks/{BECHHOFER}.ipynb", timeout=PATIENCE)
    wait_for_kernel(page)
    expect(notebook(page).locator(".jp-Cell").first).to_contain_text("Try this.")
    line = "k, sigma, delta, p_star = 4, 5.0, 3.0, 0.95"
    retype(page, line, line.replace("3.0", "2.5"))
    run_all(page)
    size = math.ceil((H * 5 / 2.5) ** 2)
    expect(cell(page, "sc.bechhofer_n(k, p_star, delta, sigma)")).to_contain_text(f", {size})")

    explorer = cell(page, "Explorer(")
    expect(explorer.locator(".jp-InputPlaceholder")).to_contain_text("The code for the explorer")
    live = explorer.locator(".explorer-live")
    expect(live.locator("svg .mark-line path").first).to_be_attached()
    expect(live.locator("output")).to_contain_text("n = 24 ")
    live.locator(".noUi-handle").last.press("ArrowRight")
    expect(live.locator("output")).to_contain_text(f"n = {math.ceil((H / 0.7) ** 2)} ")
    for handle in live.locator(".noUi-handle").all():
        readout, drawing = live.locator("output").text_content(), live.locator("svg").inner_html()
        handle.press("ArrowRight")
        expect(live.locator("output")).not_to_have_text(readout)
        page.wait_for_function(
            "old => (document.querySelector('.explorer-live svg')?.innerHTML ?? old) != old",
            arg=drawing,
        )
    values = run_below(page, "Explorer(", "print(explorer.values)")
    expect(values).to_contain_text("{'k': 5, 'p_star': 0.99, 'delta': 0.8}")

    answer = cell(page, "Five antenna designs").locator("details").first
    expect(answer.locator("p").first).to_be_hidden()
    answer.locator("summary").click()
    expect(answer.locator("mjx-container").first).to_be_visible()


def test_a_stuck_student_gets_hints_and_a_solution(lab, page):
    lab.open(page, f"notebooks/{BECHHOFER.replace('chapters', 'exercises')}.ipynb")
    expect(page.get_by_text("Validate")).to_have_count(0)
    ferry = Exercises("ab123").given("11.1")
    retype(page, 'STUDENT_ID = ""', 'STUDENT_ID = "ab123"')
    retype(page, "h = ...", "h = 9")
    retype(page, "n = ...", "n = math.ceil((h * ferry.sigma / ferry.delta) ** 2)")
    run_all(page)
    check = 'ex.check("11.1"'
    expect(cell(page, check)).to_contain_text("n: That follows from your h")
    hints = run_below(page, check, 'ex.hint("11.1")  # mine')
    expect(hints).to_contain_text("Hint 1 of 3")
    expect(hints).not_to_contain_text("Hint 2")
    command(page, "notebook:run-cell")
    expect(hints).to_contain_text("Hint 2 of 3")
    solution = run_below(page, check, 'ex.solution("11.1")  # mine')
    expect(solution).to_contain_text(f"plan {min(ferry.means, key=ferry.means.get)}'s")
    expect(solution.locator("mjx-container[display]")).to_be_visible()


def test_an_explorer_is_never_dead(lab, page, home_folder):
    code = nbformat.read(ROOT / "index.ipynb", 4).cells[1].source
    without_widgets = "import sys\nsys.modules['ipywidgets'] = None\nexplorer"
    content = cells.notebook([cells.code("live", code), cells.code("published", without_widgets)])
    nbformat.write(content, home_folder / "saved.ipynb")
    lab.open(page, "saved.ipynb")
    run_all(page)
    published = cell(page, "sys.modules").locator(".explorer[data-drawn]")
    browser.move(published.locator("input").first, 0)
    # Two designs, five runs each, and a lead of half a standard deviation.
    expect(published.locator("output")).to_contain_text(f"{norm.cdf(0.5 * 2.5**0.5):.3f}")
    first, still = cell(page, "Explorer("), page.get_by_text("This is a still picture")
    expect(first.locator(".noUi-handle").first).to_be_visible()
    expect(still).to_be_hidden()

    command(page, "docmanager:save")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel().then(() => null)")
    expect(still).to_be_visible()
    expect(first.locator(".noUi-handle").first).to_be_hidden()
    lab.open(page, "saved.ipynb")
    cell(page, "Explorer(")
    expect(page.get_by_text("Error displaying widget")).to_be_attached()
    expect(page.get_by_text("Error displaying widget")).to_be_hidden()
    expect(still).to_be_visible()
