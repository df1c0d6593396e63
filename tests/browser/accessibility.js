// The serious faults that axe finds in a page's article, in each theme. It spoils the page.
async () => {
  const article = document.querySelector("article.bd-article");

  // axe walks every node, even those that it is told to leave out, and most are in formulas and
  // drawings. Each keeps its size. What a box scrolls stays whole, since a rule looks into that.
  function hollowOut() {
    const scrolls = (box) =>
      /auto|scroll/.test(getComputedStyle(box).overflowX) && box.scrollWidth > box.clientWidth + 1;
    const isScrolled = (node) => node !== article && (scrolls(node) || isScrolled(node.parentNode));
    const formulas = [...article.querySelectorAll("mjx-math")].filter((f) => !isScrolled(f));
    const sizes = formulas.map((formula) => formula.getBoundingClientRect());
    formulas.forEach((formula, j) => {
      formula.replaceChildren();
      formula.style.cssText += `; box-sizing: border-box; vertical-align: middle;
        width: ${sizes[j].width}px; height: ${sizes[j].height}px`;
      formula.parentNode.querySelector("mjx-assistive-mml > math")?.replaceChildren();
    });
    const moreThanShapes = /<(a|text|title|foreignObject)\b| (role|tabindex|lang|aria-\w+)=|!imp/;
    for (const drawing of article.querySelectorAll(".lessons-picture > svg"))
      if (!moreThanShapes.test(drawing.innerHTML)) drawing.replaceChildren();
  }

  // Contrast follows from the styles of a text, its ancestors and whatever lies under or over it.
  // Once one text has passed, so has every other for which all of those are the same.
  const { evaluate } = axe._audit.checks["color-contrast"];
  function judgeEachLookOnce() {
    const properties = `color -webkit-text-fill-color -webkit-text-stroke font-size font-weight
      text-shadow background-color background-image opacity mix-blend-mode position z-index`;
    const [looks, numbers, passed] = [new Map(), new Map(), new Set()];
    function look(element) {
      if (element && !looks.has(element)) {
        const style = getComputedStyle(element);
        const own = properties.split(/\s+/).map((name) => style.getPropertyValue(name));
        const text = `${own} in ${look(element.parentElement)}`;
        if (!numbers.has(text)) numbers.set(text, numbers.size);
        looks.set(element, numbers.get(text));
      }
      return looks.get(element);
    }
    function remembering(element, ...rest) {
      if (!axe.commons.dom.isVisibleOnScreen(element)) return evaluate.call(this, element, ...rest);
      const stacks = axe.commons.dom.getTextElementStack(element);
      const key = [look(element), ...new Set(stacks.map((stack) => `${stack.map(look)}`))].join(";");
      const verdict = passed.has(key) || evaluate.call(this, element, ...rest);
      if (verdict === true) passed.add(key);
      return verdict;
    }
    axe.configure({ checks: [{ id: "color-contrast", evaluate: remembering }] });
  }

  const layout = () =>
    [...article.querySelectorAll("*")]
      .map((e) => e.checkVisibility({ visibilityProperty: true }) && [e.scrollWidth, e.scrollHeight])
      .join();

  hollowOut();
  document.head.insertAdjacentHTML("beforeend", "<style>* {transition: none !important}</style>");
  const faults = [];
  let judged;
  for (const theme of ["light", "dark"]) {
    document.documentElement.dataset.theme = theme;
    // If a theme shows, hides and resizes nothing, only the rules about colour can tell it apart.
    const [before, now] = [judged, (judged = layout())];
    const needless = ({ impact, tags }) =>
      ["minor", "moderate"].includes(impact) || (before === now && !tags.includes("cat.color"));
    const rules = axe._audit.rules.filter(needless).map(({ id }) => [id, { enabled: false }]);
    judgeEachLookOnce();
    const { violations } = await axe.run(
      { include: [article], exclude: ["mjx-container"] },
      { rules: Object.fromEntries(rules), resultTypes: ["violations"] },
    );
    for (const { id, nodes } of violations)
      for (const { html, failureSummary } of nodes) faults.push([theme, id, html, failureSummary]);
  }
  return faults;
};
