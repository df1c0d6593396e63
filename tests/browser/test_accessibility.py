"""The quick audit against axe's own, on a page with faults planted in it."""

from axe_playwright_python.sync_playwright import Axe

from tests.browser.accessibility import serious_faults
from tools.chromium import PHONE_WIDTH, visit

# Each faint word follows a sound one of nearly the same look, whose verdict it must not inherit.
MARKUP = r"""
<style>
  html[data-theme="dark"] #faint-in-dark {color: #444}
  html[data-theme="light"] #faint-in-light {color: #ccc}
  html[data-theme="light"] #dark-only {display: none}
  .ground {position: absolute; inset: 0; background: var(--pst-color-text-muted)}
  .over {position: relative}
</style>
<p><span>sound</span> <span id="faint-in-dark">faint</span> <span id="faint-in-light">faint</span>
<div class="over"><span class="over">sound</span></div>
<div class="over"><div class="ground"></div>
<span class="over" id="on-a-neighbour">faint</span></div>
<p style="opacity: 0.2"><span id="faded">faint</span></p>
<div id="wide" style="overflow-x: auto">\[\rule{60em}{1em} x\]</div>
<div id="narrow" style="overflow-x: auto">\[x\]</div>
<p><a id="formula" href="#wide">\(x\)</a></p>"""
PLANT = """async markup => {
    const holder = Object.assign(document.createElement('div'), {innerHTML: markup});
    document.querySelector('article.bd-article').append(holder);
    await MathJax.typesetPromise([holder]);
    for (const formula of holder.querySelectorAll('mjx-container')) {
        formula.removeAttribute('tabindex');
        formula.style.overflow = 'visible';
    }
    document.querySelector('.lessons-slider label').remove();
    document.querySelector('.lessons-slider input').id = 'unlabelled';
}"""
BUTTON = '<button id="dark-only"></button>'


def planted(page, site, markup):
    visit(page, f"{site}book/index.html")
    page.evaluate(PLANT, markup)
    return page


def named(theme, rule, html):
    return theme, rule, html.partition('id="')[2].partition('"')[0] or html


def in_full(page):
    page.add_style_tag(content="* {transition: none !important}")
    scope = {"include": ["article.bd-article"], "exclude": ["mjx-container"]}
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        for rule in Axe().run(page, context=scope).response["violations"]:
            if rule["impact"] in ("serious", "critical"):
                yield from (named(theme, rule["id"], node["html"]) for node in rule["nodes"])


def test_the_quick_audit_finds_what_the_full_one_does(browser, site):
    in_colour = {
        ("light", "color-contrast", "faint-in-light"),
        ("dark", "color-contrast", "faint-in-dark"),
        *((t, "color-contrast", n) for t in ("light", "dark") for n in ("on-a-neighbour", "faded")),
    }
    others = [("label", "unlabelled"), ("scrollable-region-focusable", "wide")]
    others += [("link-name", "formula")]
    in_light, in_dark = ({(theme, *fault) for fault in others} for theme in ("light", "dark"))
    everything = in_colour | in_light | in_dark | {("dark", "button-name", "dark-only")}
    with browser.new_page(viewport={"width": PHONE_WIDTH, "height": 800}) as page:
        assert set(in_full(planted(page, site, MARKUP + BUTTON))) == everything
        assert {named(*fault[:3]) for fault in serious_faults(page)} == everything
        # Where the themes differ only in colour, any other fault is reported once.
        found = serious_faults(planted(page, site, MARKUP))
        assert {named(*fault[:3]) for fault in found} == in_colour | in_light
